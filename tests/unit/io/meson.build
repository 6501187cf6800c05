units = {
  'io': [],
  'wiring': [],
}
