daemon_sources += files('file.c', 'variables.c')
