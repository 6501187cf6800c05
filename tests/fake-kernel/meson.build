executable('fake-kernel', 'chip.c', 'gpio.c', 'i2c.c', 'main.c', 'sysfs.c',
  dependencies: daemon_dep)

# The shim is linked in rather than preloaded, which works under the sanitizers and qemu-user too.
executable('ledd', 'shim.c', ledd_main,
  dependencies: daemon_dep,
  override_options: ['b_lto=false'])
