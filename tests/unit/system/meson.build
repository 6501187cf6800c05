units += {'kernel-led': files('test-kernel-led.c')}
if libevdev.found()
  units += {'keyboard': files('test-keyboard.c')}
endif
