# ledd-net links this too, so that its configuration has the same syntax.
ini_dep = declare_dependency(
  link_with: static_library('ini-document', 'document.c', 'sources.c', 'syntax.c',
    implicit_include_directories: false,
    dependencies: [base_dep, inih]),
  dependencies: [base_dep, inih])
