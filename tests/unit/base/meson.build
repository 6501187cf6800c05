units = {
  'file': [],
  'text': [],
}
