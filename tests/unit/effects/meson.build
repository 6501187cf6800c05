units = {
  'animation': files('fixture.c'),
  'frames': files('fixture.c'),
  'looks': files('fixture.c'),
  'palette': files('fixture.c'),
  'pattern': files('fixture.c'),
  'promises': files('fixture.c'),
  'text': files('fixture.c'),
}
