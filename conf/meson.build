install_data(
  'org.ledd.Ledd1.Device.xml',
  'org.ledd.Ledd1.Light.xml',
  'org.ledd.Ledd1.Manager.xml',
  install_dir: datadir / 'dbus-1/interfaces')

configure_file(
  input: 'org.ledd.Ledd1.service.in',
  output: 'org.ledd.Ledd1.service',
  configuration: {'bindir': bindir},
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
