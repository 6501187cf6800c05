units += {
  'engine-light': files('test-light.c', 'rig.c'),
  'engine-layers': files('test-layers.c', 'rig.c'),
  'engine-timing': files('test-timing.c', 'rig.c'),
  'engine-stack': files('test-stack.c', 'rig.c'),
}
