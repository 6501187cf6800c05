units += {'supervisor': files('test-supervisor.c')}
