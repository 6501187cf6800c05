units = {
  'layers': files('rig.c'),
  'light': files('rig.c'),
  'mixing': files('rig.c'),
  'phase': files('rig.c'),
  'placement': files('rig.c'),
  'stack': files('rig.c'),
  'timing': files('rig.c'),
  'waking': files('rig.c'),
}
