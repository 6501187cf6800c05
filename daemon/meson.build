daemon_include = include_directories('.')

subdir('parts')
libgpiod = 'gpio' in needs ? dependency('libgpiod', version: '>= 1.6') : declare_dependency()

subdir('base')
subdir('values')
subdir('ini')

# Each folder may include only those before it.
daemon_sources = []
subdir('io')
subdir('ledclass')
subdir('sim')
subdir('drivers')
subdir('effects')
subdir('system')
subdir('sensors')
subdir('rules')
subdir('discover')
subdir('config')
subdir('engine')
subdir('scenes')
subdir('device')
subdir('state')
subdir('variables')
subdir('service')
subdir('dbus')

# libevdev gives only its headers, since system/keyboard-evdev.c loads it on first need.
daemon_libraries = [ini_dep, sd_bus, libgpiod,
  libevdev.partial_dependency(compile_args: true)]
# Nothing in ledd unwinds the stack, and the tables are an eighth of a small build. A debugger finds
# the same facts in the debug information.
small = get_option('optimization') == 's' ? ['-fno-asynchronous-unwind-tables'] : []
daemon_dep = declare_dependency(
  link_with: static_library('daemon', daemon_sources, c_args: small, dependencies: daemon_libraries),
  dependencies: daemon_libraries)

ledd_main = files('main.c')
ledd = executable('ledd', ledd_main, c_args: small, link_args: small, dependencies: daemon_dep,
  install: true)
