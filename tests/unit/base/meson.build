units += {
  'base-settings': files('settings.c'),
  'base-text': files('text.c'),
  'base-values': files('values.c'),
}
