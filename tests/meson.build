tests_include = include_directories('.', '../clients')

# The fake kernel has models and triggers even if the daemon is built without them.
left_out = 'simulator' in needs ? [] : sim_sources
left_out += 'ledclass' in needs ? [] : ledclass_sources
sim_control_dep = declare_dependency(
  link_with: static_library('sim-control', 'sim-control.c', left_out, dependencies: daemon_dep),
  include_directories: tests_include,
  dependencies: daemon_dep)

subdir('fake-kernel')
subdir('unit')
subdir('fuzz')
subdir('bench')
subdir('library')
subdir('libc')
