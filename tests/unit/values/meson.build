units = {
  'settings': [],
  'values': [],
}
