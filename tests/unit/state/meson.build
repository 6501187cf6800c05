units = {
  'scenes': files('../engine/rig.c'),
  'state': files('../engine/rig.c'),
}
