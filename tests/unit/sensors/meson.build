units = {
  'kinds': files('../../fake-kernel/shim.c'),
  'poller': [],
}
