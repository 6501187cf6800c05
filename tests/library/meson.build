# Needs a running ledd, so tests/e2e/test_library.py runs it.
executable('test-library', 'library.c', dependencies: [ledd_dep, cmocka])
