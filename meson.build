project('ledd', 'c',
  version: '0.3.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')

prefix = get_option('prefix')
bindir = prefix / get_option('bindir')
datadir = prefix / get_option('datadir')
sysconfdir = prefix / get_option('sysconfdir')
confdir = sysconfdir / 'ledd'
statedir = prefix / get_option('localstatedir') / 'lib/ledd'
udevdir = prefix / get_option('udev_dir')
# Goes around a path in a unit, a udev rule or an activation file. All three read single quotes.
quote = (bindir + statedir + udevdir).contains(' ') ? '\'' : ''

init_script = get_option('init-script')
# Left to itself, udev follows whatever starts ledd as the user ledd. The option is no meson
# feature, since --auto-features=disabled would then take the rules from a build with the unit.
have_udev = get_option('udev') == 'enabled' or (get_option('udev') == 'auto' and (
  get_option('systemd').allowed() or get_option('auto_features').enabled() or
  (init_script != 'none' and get_option('auto_features').allowed())))

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DLEDD_VERSION="@0@"'.format(meson.project_version()),
  '-DLEDD_CONFIG="@0@"'.format(confdir / 'ledd.conf'),
  cc.get_supported_arguments(
    '-ffunction-sections', '-fdata-sections',
    '-Wformat=2', '-Wmissing-prototypes', '-Wshadow', '-Wstrict-prototypes', '-Wundef', '-Wvla',
    '-Wno-missing-field-initializers', '-Wno-unused-parameter'),
  language: 'c')
add_project_link_arguments(cc.get_supported_link_arguments('-Wl,--gc-sections'), language: 'c')

libm = cc.find_library('m', required: false)
threads = dependency('threads')
sd_bus_provider = get_option('sd-bus-provider')
sd_bus = dependency(sd_bus_provider == 'auto' ? ['libsystemd', 'libelogind', 'basu'] : sd_bus_provider,
  not_found_message: 'ledd needs sd-bus from libsystemd, libelogind or basu; see -Dsd-bus-provider')
if sd_bus.name() != 'basu' and sd_bus.version().version_compare('< 246')
  error('ledd needs version 246 or later of ' + sd_bus.name())
endif
add_project_arguments('-DHAVE_' + sd_bus.name().to_upper(), language: 'c')
libdbus = dependency('dbus-1', version: '>= 1.12')
inih = dependency('inih')
libevdev = dependency('libevdev', required: get_option('evdev'))
libpng = dependency('libpng', required: get_option('png'))
giflib = cc.find_library('gif', has_headers: 'gif_lib.h', required: get_option('gif'))
cmocka = dependency('cmocka', required: get_option('tests'))

have_net = get_option('net').allowed()
have_mqtt = false
if have_net
  libmosquitto = dependency('libmosquitto', version: '>= 2.0', required: get_option('mqtt'))
  libcjson = dependency('libcjson', version: '>= 1.7.13', required: get_option('mqtt'))
  have_mqtt = libmosquitto.found() and libcjson.found()
elif get_option('mqtt').enabled()
  message('MQTT is a part of ledd-net, and is left out without -Dnet=enabled.')
endif

subdir('daemon')
subdir('lib')
subdir('clients')
subdir('conf')
subdir('systemd')
subdir('init')
subdir('docs')
if cmocka.found()
  subdir('tests')
endif
