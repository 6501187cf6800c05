sim_sources = files('backend.c', 'line.c', 'model.c', 'sim.c')
foreach file : model_files.keys()
  sim_sources += files('models' / file)
endforeach
daemon_sources += 'simulator' in needs ? sim_sources : files('none.c')
