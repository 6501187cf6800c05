# Each folder adds its programs here, as name: sources.
units = {}
subdir('base')
subdir('io')
subdir('sim')
subdir('drivers')
subdir('effects')
subdir('config')
subdir('engine')
subdir('device')
subdir('state')
subdir('system')
subdir('sensors')
subdir('rules')
subdir('discover')
subdir('clients')

foreach name, sources : units
  test(name,
    executable('test-' + name, sources,
      dependencies: [sim_control_dep, cmocka]),
    env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'},
    protocol: 'tap',
    timeout: 300)
endforeach
