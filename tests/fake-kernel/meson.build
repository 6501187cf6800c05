executable('fake-kernel', 'chip.c', 'gpio.c', 'i2c.c', 'main.c', 'spi.c', 'sysfs.c', '../promises.c',
  dependencies: sim_control_dep)

# The shim is linked in rather than preloaded, which works under the sanitizers and qemu-user too.
executable('ledd', 'disk.c', 'shim.c', ledd_main,
  dependencies: daemon_dep,
  override_options: ['b_lto=false'])
