units += {'sim': files('sim.c')}
foreach chip : ['et6224r', 'htr3212', 'htr3229', 'hx5042']
  units += {'sim-' + chip: files(chip + '.c')}
endforeach
