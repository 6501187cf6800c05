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
  'sensors.c',
  'server.c',
  'variables.c',
)
