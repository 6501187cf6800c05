if get_option('systemd').disabled()
  subdir_done()
endif

# Relative to the prefix, and not taken from pkg-config, whose answers would leave it.
unitdir = prefix / get_option('systemd_unit_dir')
udevdir = prefix / get_option('udev_dir')

configure_file(
  input: 'ledd.service.in',
  output: 'ledd.service',
  configuration: {'bindir': bindir, 'udevdir': udevdir},
  install_dir: unitdir)
install_data('ledd.sysusers', rename: 'ledd.conf', install_dir: prefix / 'lib/sysusers.d')

configure_file(
  input: '99-ledd.rules.in',
  output: '99-ledd.rules',
  configuration: {'udevdir': udevdir},
  install_dir: udevdir / 'rules.d')
install_data('ledd-grant', install_dir: udevdir, install_mode: 'rwxr-xr-x')
