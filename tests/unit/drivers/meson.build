units = {
  'et6224r': files('rig.c'),
  'fades': files('../engine/rig.c'),
  'htr3212': files('rig.c'),
  'htr3229': files('rig.c'),
  'hx5042': files('rig.c'),
  'light': files('rig.c'),
  'pixels': files('rig.c'),
  'plain': files('rig.c'),
  'random': files('rig.c'),
  'spec': files('rig.c'),
  'wire': files('rig.c'),
}
