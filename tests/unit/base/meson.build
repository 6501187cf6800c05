units = {
  'file': [],
  'loop': [],
  'text': [],
}
