# It links no library, not even cmocka, so that scripts/test-musl can run it too.
wall_time = executable('test-wall-time', 'test-wall-time.c', '../../daemon/base/wall-time.c',
  include_directories: daemon_include)
foreach name : ['formats', 'zone']
  test('wall-time-' + name, wall_time, args: name, suite: 'libc')
endforeach
