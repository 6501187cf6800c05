units += {'kernel-led': files('test-kernel-led.c'), 'process': files('test-process.c')}
if libevdev.found()
  units += {'keyboard': files('test-keyboard.c')}
endif
