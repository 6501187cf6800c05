daemon_sources += files('pwm.c', 'segment-keys.c', 'segment.c', 'two-wire.c')
