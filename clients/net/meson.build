# These do no I/O, and the unit tests and the fuzzers link them too.
net_packet_sources = files('pixels/ddp.c', 'pixels/e131.c')
net_command_sources = files('mqtt/command.c')

net_sources = net_packet_sources + files(
  'address.c',
  'config.c',
  'config-mqtt.c',
  'config-pixels.c',
  'link.c',
  'log-limit.c',
  'main.c',
  'pixels/listener.c',
  'pixels/multicast.c',
  'pixels/pixels.c',
  'pixels/receiver.c',
  'pixels/screen.c',
)
net_dependencies = [ledd_dep, ini_dep]

if have_mqtt
  net_sources += net_command_sources + files(
    'mqtt/broker.c',
    'mqtt/device.c',
    'mqtt/entity.c',
    'mqtt/light.c',
    'mqtt/light-layers.c',
    'mqtt/mqtt.c',
    'mqtt/scene.c',
    'mqtt/variable.c',
  )
  # libmosquitto gives only its header, since mqtt/broker.c loads it.
  net_dependencies += [libcjson, libmosquitto.partial_dependency(compile_args: true, includes: true)]
else
  net_sources += files('mqtt/none.c')
endif

executable('ledd-net', net_sources,
  c_args: '-DNET_CONFIG="@0@"'.format(confdir / 'net.conf'),
  include_directories: include_directories('..'),
  implicit_include_directories: false,
  dependencies: net_dependencies,
  install_rpath: run_path,
  install: true)
