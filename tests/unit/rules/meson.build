units += {'condition': files('test-condition.c'), 'rules': files('test-rules.c')}
