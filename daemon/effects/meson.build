daemon_sources += files(
  'canvas.c',
  'cue.c',
  'effect.c',
  'frames.c',
  'pattern.c',
  'plain.c',
)
