system_bus_address = libdbus.get_variable(
  pkgconfig: 'system_bus_default_address',
  default_value: 'unix:path=/run/dbus/system_bus_socket')

libledd = shared_library('ledd',
  'calls.c',
  'connection.c',
  'dispatch.c',
  'events.c',
  'getters.c',
  'group-calls.c',
  'node.c',
  'request.c',
  'state.c',
  'subscribe.c',
  c_args: '-DSYSTEM_BUS_ADDRESS="@0@"'.format(system_bus_address),
  dependencies: libdbus,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'libledd.sym',
  link_depends: 'libledd.sym',
  version: '1.2.0',
  install: true)

ledd_dep = declare_dependency(link_with: libledd, include_directories: '.')

install_headers('ledd.h')
import('pkgconfig').generate(libledd,
  name: 'ledd',
  description: 'Client library of the ledd LED service')
