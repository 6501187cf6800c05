units += {
  'config-lights': files('lights.c', 'support.c'),
  'config-sections': files('sections.c', 'support.c'),
  'config-syntax': files('syntax.c', 'support.c'),
}
