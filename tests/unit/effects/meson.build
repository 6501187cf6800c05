foreach name : ['cue', 'frames', 'looks', 'pattern', 'promises', 'text']
  units += {'effects-' + name: files('test-' + name + '.c', 'stage.c')}
endforeach
