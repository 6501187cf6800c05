units += {'state': files('test-state.c', '../engine/rig.c')}
