# The linker drops what no chosen driver uses of these two.
subdir('core')
subdir('kits')

foreach file : chip_files.keys()
  daemon_sources += files('chips' / file)
endforeach
