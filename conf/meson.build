install_data(
  'org.ledd.Ledd1.Device.xml',
  'org.ledd.Ledd1.Light.xml',
  'org.ledd.Ledd1.Manager.xml',
  install_dir: datadir / 'dbus-1/interfaces')

# Where an init script starts ledd, the bus must not start another with other settings.
command = init_script == 'none' ? quote + bindir / 'ledd' + quote : '/bin/false'
activation = {}
if get_option('systemd').allowed()
  activation = {
    'command': command,
    'user': 'ledd',
    # An alias that exists while the unit is enabled, so that disabling it stops activation too.
    'unit': 'SystemdService=dbus-org.ledd.Ledd1.service',
  }
elif init_script == 'none'
  # No unit names the directories or makes them. ledd makes the one in /run itself.
  install_emptydir(statedir, install_mode: 'rwx------')
  activation = {
    'command': '@0@ --state-dir @1@ --runtime-dir /run/ledd'.format(
      command, quote + statedir + quote),
    'user': get_option('activation_user'),
    'unit': '',
  }
endif
if activation != {}
  configure_file(
    input: 'org.ledd.Ledd1.service.in',
    output: 'org.ledd.Ledd1.service',
    configuration: activation,
    install_dir: datadir / 'dbus-1/system-services')
endif

policydir = get_option('dbus_policy_dir')
if policydir == ''
  policydir = datadir / 'dbus-1/system.d'
  if datadir != '/usr/share'
    message('The system bus will not read its policy from @0@.'.format(policydir),
      'To run ledd as a service, add --prefix=/usr or -Ddbus_policy_dir=/etc/dbus-1/system.d')
  endif
endif
install_data('org.ledd.Ledd1.conf', install_dir: policydir)

meson.add_install_script('install-config.sh', files('ledd.conf'), confdir)
install_subdir('boards', install_dir: datadir / 'ledd')
install_subdir('products', install_dir: datadir / 'ledd')

if have_net
  install_data('org.ledd.Ledd1.net.conf', install_dir: policydir)
  meson.add_install_script('install-config.sh', files('net.conf'), confdir)
endif
