# The baselines use sd-event, which only libsystemd is sure to have.
libsystemd = sd_bus.name() == 'libsystemd' ? sd_bus : disabler()

# Built on demand by scripts/bench: "ninja bench".
alias_target('bench',
  shared_module('free-bus', 'free-bus.c',
    name_prefix: '',
    build_by_default: false),
  executable('baseline', 'baseline.c',
    dependencies: [threads, libsystemd],
    build_by_default: false),
  executable('probe', 'probe.c',
    dependencies: [threads, libsystemd],
    build_by_default: false),
  executable('day', 'day.c',
    dependencies: daemon_dep,
    build_by_default: false))
