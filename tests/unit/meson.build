# Each folder is a suite. Its meson.build sets `units`: for each test-NAME.c, the other sources that
# the program needs.
suites = [
  'base',
  'values',
  'io',
  'sim',
  'drivers',
  'effects',
  'system',
  'sensors',
  'rules',
  'config',
  'engine',
  'scenes',
  'device',
  'state',
  'clients',
]
# The other suites use many drivers, and every optional part.
if not is_complete
  suites = ['base', 'values', 'effects', 'clients']
endif

foreach suite : suites
  subdir(suite)
  foreach name, sources : units
    test(suite + '-' + name,
      executable('test-' + suite + '-' + name, suite / 'test-' + name + '.c', sources,
        dependencies: [sim_control_dep, cmocka]),
      env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'},
      protocol: 'tap',
      suite: suite,
      timeout: 300)
  endforeach
endforeach
