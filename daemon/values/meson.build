base_sources += files(
  'args.c',
  'color.c',
  'color-names.c',
  'lamp.c',
  'quantity.c',
  'setting.c',
)

# ledc links base and values too, so that it spells values and errors as the daemon does.
base_dep = declare_dependency(
  link_with: static_library('base', base_sources,
    include_directories: daemon_include,
    implicit_include_directories: false),
  include_directories: daemon_include,
  dependencies: [libm, threads, cc.find_library('dl', required: false)])
