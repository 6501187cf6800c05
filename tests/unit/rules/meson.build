units = {
  'condition': [],
  'rules': [],
}
