foreach name : ['animation', 'frames', 'looks', 'pattern', 'promises', 'text']
  units += {'effects-' + name: files('test-' + name + '.c', 'fixture.c')}
endforeach
