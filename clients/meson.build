subdir('ledc')
subdir('examples')

install_data('completion/ledc', install_dir: datadir / 'bash-completion' / 'completions')
