daemon_sources += files(
  'kernel-led.c',
  libevdev.found() ? 'keyboard-evdev.c' : 'keyboard-none.c',
)
