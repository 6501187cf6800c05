foreach name : ['et6224r', 'htr3212', 'htr3229', 'hx5042', 'light', 'pixels', 'plain', 'random', 'spec', 'wire']
  units += {'drivers-' + name: files('test-' + name + '.c', 'rig.c')}
endforeach
units += {'drivers-fades': files('test-fades.c', '../engine/rig.c')}
