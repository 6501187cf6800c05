units = {
  'sync': files('../engine/rig.c'),
}
