units = {
  'settings': [],
  'text': [],
  'values': [],
}
