ledc_sources += files('format.c', 'scaler.c')

# Only their headers are needed to build; see base/library.h.
if libpng.found()
  ledc_sources += files('png.c')
  ledc_dependencies += libpng.partial_dependency(compile_args: true, includes: true)
else
  ledc_sources += files('no-png.c')
endif

if giflib.found()
  ledc_sources += files('gif.c', 'gif-read.c', 'gif-write.c', 'palette.c')
else
  ledc_sources += files('no-gif.c')
endif
