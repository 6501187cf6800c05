units = {
  'devices': [],
  'promises': files('random-board.c', 'random-host.c', '../../promises.c'),
  'supervisor': [],
}
