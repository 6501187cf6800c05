daemon_sources += files('claims.c', 'enable.c', 'hardware.c', 'io.c', 'location.c', 'sysfs.c')
foreach bus : ['i2c', 'spi', 'pwm']
  daemon_sources += bus in needs ? files(bus + '.c') : []
endforeach
if 'gpio' in needs
  daemon_sources += files('line.c', 'pins.c',
    libgpiod.version().version_compare('>= 2') ? 'gpio-v2.c' : 'gpio-v1.c')
endif
