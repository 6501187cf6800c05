foreach name : ['set-color', 'notify']
  executable(name, name + '.c', dependencies: ledd_dep)
endforeach
