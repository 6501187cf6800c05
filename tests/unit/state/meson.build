units = {
  'restore': files('../engine/rig.c'),
  'state': files('../engine/rig.c'),
  'store': files('../engine/rig.c'),
}
