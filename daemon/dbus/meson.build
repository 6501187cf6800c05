daemon_sources += files(
  'announcer.c',
  'call.c',
  'client.c',
  'device.c',
  'layer.c',
  'light.c',
  'manager.c',
  'message.c',
  'objects.c',
  'server.c',
)
daemon_sources += files('sensors' in needs ? ['sensors.c', 'variables.c'] : 'sensors-none.c')
