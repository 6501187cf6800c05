picture = meson.project_source_root() / 'clients/ledc/picture'
units = {
  'picture': files(picture / 'palette.c', picture / 'scaler.c', picture / '../visual/libm.c'),
}
if have_net
  units += {'net-packets': net_packet_sources}
endif
