units = {
  'process': [],
  'uled': [],
}
if libevdev.found()
  units += {'keyboard': []}
endif
