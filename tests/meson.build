tests_include = include_directories('.')

subdir('fake-kernel')
subdir('unit')
subdir('fuzz')
subdir('bench')
subdir('library')
