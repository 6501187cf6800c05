units += {
  'io': files('io.c'),
  'io-wiring': files('wiring.c'),
}
