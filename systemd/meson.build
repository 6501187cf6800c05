# Relative to the prefix, and not taken from pkg-config, whose answers would leave it.
unitdir = prefix / get_option('systemd_unit_dir')
grant = quote + udevdir / 'ledd-grant' + quote

if have_udev
  configure_file(
    input: '99-ledd.rules.in',
    output: '99-ledd.rules',
    configuration: {'grant': grant},
    install_dir: udevdir / 'rules.d')
  install_data('ledd-grant', install_dir: udevdir, install_mode: 'rwxr-xr-x')
endif

if get_option('systemd').allowed()
  configure_file(
    input: 'ledd.service.in',
    output: 'ledd.service',
    configuration: {
      'ledd': quote + bindir / 'ledd' + quote,
      'ledc': quote + bindir / 'ledc' + quote,
      'grant': grant,
      'if_udev': have_udev ? '' : '#',
    },
    install_dir: unitdir)
  install_data('ledd.sysusers', rename: 'ledd.conf', install_dir: prefix / 'lib/sysusers.d')
endif
