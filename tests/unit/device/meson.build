units += {'keeper': files('test-keeper.c')}
