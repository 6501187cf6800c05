units += {
  'engine-light': files('test-light.c', 'rig.c'),
  'engine-layers': files('test-layers.c', 'rig.c'),
  'engine-timing': files('test-timing.c', 'rig.c'),
  'engine-stack': files('test-stack.c', 'rig.c'),
  'engine-mixing': files('test-mixing.c', 'rig.c'),
  'engine-phase': files('test-phase.c', 'rig.c'),
  'engine-placement': files('test-placement.c', 'rig.c'),
  'engine-waking': files('test-waking.c', 'rig.c'),
}
