daemon_sources += files(
  'config.c',
  'describe.c',
  'document.c',
  'layout.c',
  'light.c',
  'load.c',
  'outputs.c',
  'scene.c',
  'syntax.c',
  'text-file.c',
  'tone.c',
)
