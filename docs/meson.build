lowdown = find_program('lowdown', required: get_option('man'))
if not lowdown.found()
  subdir_done()
endif

man_pages = {
  'ledd.8': {
    'summary': 'service that owns and animates LEDs',
    'pages': ['ledd.md', 'service.md'],
  },
  'ledd.conf.5': {
    'summary': 'configuration of the ledd service',
    'pages': ['configuration.md', 'discovery.md', 'effects.md', 'scenes.md', 'sensors.md',
      'variables.md', 'dimming.md',
      'chips/htr3212.md', 'chips/htr3229.md', 'chips/et6224r.md', 'chips/hx5042.md',
      'chips/pwm.md', 'chips/segment.md',
      'chips/pixels.md', 'chips/gpio.md', 'chips/sysfs.md', 'chips/linedisp.md',
      'chips/external.md'],
    'synopsis': confdir / 'ledd.conf',
  },
  'ledc.1': {
    'summary': 'control the lights of the ledd service',
    'pages': ['ledc.md', 'ledc-visual.md'],
  },
  'libledd.3': {
    'summary': 'client library of the ledd service',
    'pages': ['library.md'],
  },
}
if have_net
  man_pages += {
    'ledd-net.8': {
      'summary': 'put the lights of the ledd service on the network',
      'pages': ['network.md'],
      'synopsis': '**ledd-net** **mqtt**|**pixels** [*OPTION*...]',
    },
  }
endif

foreach name, page : man_pages
  custom_target(name,
    input: page['pages'],
    output: name,
    command: [find_program('man-page.py'), '--lowdown', lowdown,
      '--version', meson.project_version(), '--summary', page['summary'],
      '--synopsis', page.get('synopsis', ''), '@OUTPUT@', '@INPUT@'],
    install: true,
    install_dir: get_option('mandir') / 'man' + name.split('.')[-1])
endforeach
