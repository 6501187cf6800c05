if 'sensors' not in needs
  daemon_sources += files('none.c')
  subdir_done()
endif

daemon_sources += files('condition-parse.c', 'condition.c', 'local-time.c', 'rules.c')
