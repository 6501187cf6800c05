units += {'sensors': files('test-kinds.c', '../../fake-kernel/shim.c')}
units += {'poller': files('test-poller.c')}
