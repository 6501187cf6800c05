install_data(
  'org.ledd.Ledd1.Device.xml',
  'org.ledd.Ledd1.Light.xml',
  'org.ledd.Ledd1.Manager.xml',
  install_dir: datadir / 'dbus-1/interfaces')

if get_option('systemd').disabled()
  # No unit names the directories or makes them. ledd makes the one in /run itself.
  statedir = prefix / get_option('localstatedir') / 'lib/ledd'
  install_emptydir(statedir, install_mode: 'rwx------')
  activation = {
    'command': '@0@/ledd --state-dir @1@ --runtime-dir /run/ledd'.format(bindir, statedir),
    'user': get_option('activation_user'),
    'unit': '',
  }
else
  activation = {
    'command': bindir / 'ledd',
    'user': 'ledd',
    # An alias that exists while the unit is enabled, so that disabling it stops activation too.
    'unit': 'SystemdService=dbus-org.ledd.Ledd1.service',
  }
endif
configure_file(
  input: 'org.ledd.Ledd1.service.in',
  output: 'org.ledd.Ledd1.service',
  configuration: activation,
  install_dir: datadir / 'dbus-1/system-services')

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
