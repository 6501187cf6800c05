subdir('ledc')
if have_net
  subdir('net')
endif
subdir('examples')

install_data('completion/ledc', install_dir: datadir / 'bash-completion' / 'completions')
