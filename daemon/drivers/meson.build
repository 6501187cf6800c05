subdir('core')
subdir('kits')
subdir('chips')
