units = {
  'process': [],
  'uevent': [],
  'uled': [],
}
if libevdev.found()
  units += {'keyboard': []}
endif
