daemon_include = include_directories('.')

subdir('base')

# Each folder may include only those before it.
daemon_sources = []
subdir('io')
subdir('sim')
subdir('drivers')
subdir('effects')
subdir('config')
subdir('engine')
subdir('device')
subdir('state')
subdir('system')
subdir('service')
subdir('dbus')

daemon_libraries = [base_dep, libsystemd, libgpiod, inih, libevdev]
daemon_dep = declare_dependency(
  link_with: static_library('daemon', daemon_sources, dependencies: daemon_libraries),
  dependencies: daemon_libraries)
