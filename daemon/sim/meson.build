daemon_sources += files('backend.c', 'line.c', 'model.c', 'sim.c')
subdir('models')
