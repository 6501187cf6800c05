# These link only with clang and its libFuzzer; scripts/fuzz builds and runs them.
foreach name : ['condition', 'config', 'effects', 'outputs', 'state', 'values']
  executable('fuzz-' + name, name + '.c', 'fuzz.c',
    include_directories: tests_include,
    dependencies: daemon_dep,
    link_args: '-fsanitize=fuzzer',
    build_by_default: false)
endforeach

net_targets = have_net ? {'ddp': [net_packet_sources], 'e131': [net_packet_sources]} : {}
if have_mqtt
  net_targets += {'command': [net_command_sources]}
endif
foreach name, sources : net_targets
  executable('fuzz-' + name, name + '.c', 'fuzz.c', sources,
    include_directories: tests_include,
    dependencies: [daemon_dep, have_mqtt ? libcjson : []],
    link_args: '-fsanitize=fuzzer',
    build_by_default: false)
endforeach
