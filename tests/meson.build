tests_include = include_directories('.', '../clients')

subdir('fake-kernel')
subdir('unit')
subdir('fuzz')
subdir('bench')
subdir('library')
