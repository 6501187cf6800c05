units = {
  'lights': files('support.c'),
  'sections': files('support.c'),
  'syntax': files('support.c'),
}
