ledc_sources = files(
  'advice.c',
  'arguments.c',
  'brightness.c',
  'command.c',
  'drive.c',
  'effects.c',
  'get.c',
  'help.c',
  'json.c',
  'main.c',
  'monitor.c',
  'play.c',
  'playback.c',
  'reload.c',
  'report.c',
  'select.c',
  'sensor.c',
  'status.c',
  'status-json.c',
  'status-layers.c',
  'stop.c',
  'stream.c',
  'variable.c',
  'wait.c',
)
# Scripts run `ledc set` in loops, and each shared library here adds to every start.
ledc_dependencies = [ledd_dep, base_dep]

subdir('bringup')
subdir('picture')
subdir('visual')

# The loader finds /usr's libraries by itself, and distributions want no run path. Anywhere else
# ledc says where libledd is, if possible from its own place, so that the tree can be moved.
if prefix in ['/usr', '/']
  run_path = ''
elif get_option('bindir').startswith('/')
  run_path = prefix / get_option('libdir')
else
  run_path = '$ORIGIN'
  foreach folder : get_option('bindir').split('/')
    run_path = run_path / '..'
  endforeach
  run_path = run_path / get_option('libdir')
endif

ledc = executable('ledc', ledc_sources,
  include_directories: include_directories('..'),
  implicit_include_directories: false,
  dependencies: ledc_dependencies,
  install_rpath: run_path,
  install: true)
