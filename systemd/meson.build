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

if get_option('systemd').allowed() and have_net
  net_units = {
    'pixels': {
      'description': 'DDP and E1.31 receiver for ledd',
      # The two services share a user, but this one has no use for the broker's password.
      'own_lines': 'InaccessiblePaths="-@0@"'.format(confdir / 'mqtt-password'),
    },
  }
  if have_mqtt
    net_units += {'mqtt': {'description': 'MQTT bridge for ledd', 'own_lines': ''}}
  endif
  foreach service, keys : net_units
    configure_file(
      input: 'ledd-net.service.in',
      output: 'ledd-net-@0@.service'.format(service),
      configuration: keys + {'program': quote + bindir / 'ledd-net' + quote, 'service': service},
      install_dir: unitdir)
  endforeach
  install_data('ledd-net.sysusers', rename: 'ledd-net.conf', install_dir: prefix / 'lib/sysusers.d')
endif
