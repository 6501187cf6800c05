subdir('ledc')
