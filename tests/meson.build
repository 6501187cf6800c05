tests_include = include_directories('.', '../clients')
sim_control_dep = declare_dependency(
  link_with: static_library('sim-control', 'sim-control.c', dependencies: daemon_dep),
  include_directories: tests_include,
  dependencies: daemon_dep)

subdir('fake-kernel')
subdir('unit')
subdir('fuzz')
subdir('bench')
subdir('library')
subdir('libc')
