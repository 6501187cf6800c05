# These link only with clang and its libFuzzer; scripts/fuzz builds and runs them.
foreach name : ['condition', 'config', 'effects', 'outputs', 'state', 'values']
  executable('fuzz-' + name, name + '.c', 'fuzz.c',
    include_directories: tests_include,
    dependencies: daemon_dep,
    link_args: '-fsanitize=fuzzer',
    build_by_default: false)
endforeach
