daemon_sources += files(
  'calibration.c',
  'channels.c',
  'config.c',
  'describe.c',
  'discovered.c',
  'group.c',
  'layout.c',
  'light.c',
  'load.c',
  'scene-options.c',
  'outputs.c',
  'scene.c',
)
daemon_sources += files('sensors' in needs ? ['sensor.c', 'template.c', 'variable.c'] : 'sensors-none.c')
