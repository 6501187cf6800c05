units = {
  'state': files('../engine/rig.c'),
}
