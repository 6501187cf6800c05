daemon_sources += files(
  'bus.c',
  'instance.c',
  libevdev.found() and 'keys' in needs ? 'keyboard-evdev.c' : 'keyboard-none.c',
  'notify.c',
  'process.c',
  'sleep.c',
  'uevent.c',
  'uled.c',
  'wall-clock.c',
)
