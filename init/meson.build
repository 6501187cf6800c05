# A script is the template of an init system, sysv.in or openrc.in, with the part for one service
# put in place of @service@. That part sets PROGRAM, RUN_AS, ARGUMENTS, DAEMON_ARGUMENTS (which
# --check does not get) and RELOADS, and defines prepare().
if init_script == 'none'
  subdir_done()
endif

services = {'ledd': {'part': 'ledd.sh', 'description': 'LED service'}}
foreach verb, net : {
  'pixels': [have_net, 'DDP and E1.31 receiver for ledd'],
  'mqtt': [have_mqtt, 'MQTT bridge for ledd'],
}
  if net[0]
    services += {'ledd-net-' + verb: {'part': 'ledd-net.sh', 'description': net[1], 'verb': verb}}
  endif
endforeach

foreach name, service : services
  part = import('fs').read(service['part']).strip()
  foreach key, value : {
    'bindir': bindir, 'udevdir': udevdir, 'statedir': statedir, 'verb': service.get('verb', ''),
  }
    part = part.replace('@' + key + '@', value)
  endforeach
  configure_file(
    input: init_script + '.in',
    output: name,
    configuration: {
      'name': name, 'description': service['description'], 'service': part,
      'sysconfdir': sysconfdir,
    },
    install_dir: sysconfdir / 'init.d',
    install_mode: 'rwxr-xr-x')
endforeach
