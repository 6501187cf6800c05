units += {'supervisor': files('test-supervisor.c')}
units += {'device-promises': files('test-promises.c', 'random-board.c', 'random-host.c', '../../promises.c')}
