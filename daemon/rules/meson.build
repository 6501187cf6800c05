daemon_sources += files('condition-parse.c', 'condition.c', 'local-time.c', 'rules.c')
