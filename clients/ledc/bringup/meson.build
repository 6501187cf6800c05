ledc_sources += files(
  'diagnose.c',
  'identify.c',
  'survey.c',
  'survey-guess.c',
  'survey-print.c',
)
