# Works out which optional parts this build has, and writes that down in parts/parts.h.

# A driver NAME is NAME_driver in drivers/chips/NAME.c, with NAME_model in sim/models/NAME.c.
#   uses    what it needs beside the core: i2c, spi, gpio, pwm, ledclass or keys
#   twins   its other names for the `driver` key
#   files   its other files in drivers/chips
#   models  its files in sim/models, if they are not just NAME.c
all_drivers = {
  'apa102': {'uses': ['spi', 'gpio'], 'twins': ['sk9822'], 'models': ['pixels.c']},
  'et6224r': {'uses': ['gpio', 'keys'], 'twins': ['tm1628', 'tm1668', 'fd628']},
  'external': {'uses': [], 'models': []},
  'gpio': {'uses': ['gpio']},
  'ht16k33': {'uses': ['i2c', 'keys']},
  'htr3212': {'uses': ['i2c', 'gpio'],
    'twins': ['htr3218', 'htr3236', 'is31fl3235', 'is31fl3236', 'is31fl3236a']},
  'htr3229': {'uses': ['i2c', 'gpio'], 'twins': ['is31fl3729'],
    'files': ['htr3229-diagnosis.c', 'htr3229-dimming.c', 'htr3229-settings.c']},
  'hx5042': {'uses': ['gpio', 'pwm'], 'twins': ['mbi5042'],
    'files': ['hx5042-settings.c', 'hx5042-wire.c']},
  'is31fl3731': {'uses': ['i2c', 'gpio']},
  'linedisp': {'uses': ['ledclass'], 'files': ['sysfs.c']},
  'max7219': {'uses': ['spi']},
  'pca9685': {'uses': ['i2c']},
  'sysfs': {'uses': ['ledclass']},
  'tm1637': {'uses': ['gpio', 'keys'], 'models': ['tm1637.c', 'two-wire.c']},
  'tm1650': {'uses': ['i2c', 'gpio', 'keys'], 'twins': ['fd650', 'aip650'],
    'models': ['tm1650.c', 'two-wire.c']},
  'ws2812': {'uses': ['spi', 'gpio'], 'twins': ['sk6812'], 'models': ['pixels.c']},
}

# `drivers` is the chosen ones. `needs` is what they use, and the other parts that are chosen.
drivers = []
needs = []
chip_files = {}
model_files = {}
macros = {'CHIPS': [], 'DRIVERS': [], 'MODELS': []}
known_names = ['all']
foreach name, driver : all_drivers
  chosen = 'all' in get_option('drivers')
  foreach chip : [name] + driver.get('twins', [])
    chosen = chosen or chip in get_option('drivers')
    known_names += chip
    macros += {'CHIPS': macros['CHIPS'] + 'X("@0@", "@1@")'.format(chip, name)}
  endforeach
  if not chosen
    continue
  endif
  drivers += name
  needs += driver['uses']
  macros += {'DRIVERS': macros['DRIVERS'] + 'X(@0@)'.format(name)}
  foreach file : [name + '.c'] + driver.get('files', [])
    chip_files += {file: true}
  endforeach
  foreach file : driver.get('models', [name + '.c'])
    model_files += {file: true}
  endforeach
  if driver.get('models', [name]) != []
    macros += {'MODELS': macros['MODELS'] + 'X(@0@)'.format(name)}
  endif
endforeach
foreach name : get_option('drivers')
  if name not in known_names
    error('-Ddrivers: there is no driver "@0@"; choose from all, @1@'.format(
      name, ', '.join(all_drivers.keys())))
  endif
endforeach

chosen_parts = []
foreach part : ['simulator', 'discovery', 'sensors']
  chosen_parts += get_option(part) ? part : []
endforeach
needs += chosen_parts
needs += 'discovery' in needs ? 'ledclass' : []
is_complete = drivers == all_drivers.keys() and chosen_parts.length() == 3

parts = configuration_data()
foreach part : ['i2c', 'spi', 'gpio', 'pwm', 'simulator', 'discovery']
  parts.set10('HAVE_' + part.to_upper(), part in needs)
endforeach
parts.set10('HAVE_SYSFS', 'sysfs' in drivers)
parts.set10('HAVE_LINEDISP', 'linedisp' in drivers)
foreach macro, rows : macros
  parts.set(macro, ' '.join(rows))
endforeach
parts.set('DRIVER_NAMES', drivers == [] ? 'none' : ' '.join(drivers))
parts.set('PART_NAMES', chosen_parts == [] ? 'none' : ' '.join(chosen_parts))
configure_file(input: 'parts.h.in', output: 'parts.h', configuration: parts)
