units = {
  'process': [],
  'uevent': [],
  'uled': [],
  'wall-clock': [],
}
if libevdev.found()
  units += {'keyboard': []}
endif
