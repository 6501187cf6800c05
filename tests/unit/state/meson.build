units += {'state': files('test-state.c', '../engine/rig.c')}
units += {'scenes': files('test-scenes.c', '../engine/rig.c')}
