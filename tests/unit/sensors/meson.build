units += {'sensors': files('test-kinds.c', '../../fake-kernel/shim.c')}
