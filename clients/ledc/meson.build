ledc_sources = files(
  'arguments.c',
  'brightness.c',
  'effects.c',
  'get.c',
  'help.c',
  'hold.c',
  'json.c',
  'main.c',
  'monitor.c',
  'play.c',
  'reload.c',
  'report.c',
  'select.c',
  'status.c',
  'stream.c',
  'wait.c',
)
# Scripts run `ledc set` in loops, and each shared library here adds to every start.
ledc_dependencies = [ledd_dep, base_dep]

subdir('bringup')
subdir('picture')
subdir('visual')

ledc = executable('ledc', ledc_sources,
  include_directories: include_directories('..'),
  implicit_include_directories: false,
  dependencies: ledc_dependencies,
  install: true)
