subdir('core')
subdir('chips')
