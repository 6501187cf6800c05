daemon_sources += files(
  'uled.c',
  libevdev.found() ? 'keyboard-evdev.c' : 'keyboard-none.c',
)

daemon_sources += files('process.c', 'sleep.c', 'uevent.c', 'wall-clock.c')
