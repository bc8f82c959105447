version: 1
description: A relay dies in a ring of eight, at the end of a neck of two hops.
topology:
  links:
    - [a, n1]
    - [n1, n2]
    - [n2, n3]
    - [n3, n4]
    - [n4, n5]
    - [n5, b]
    - [b, n8]
    - [n8, n7]
    - [n7, n6]
    - [n6, n2]
settings: {preset: mesh, runs: 100, until: 150, warmup: 90, sample: 0.5}
events:
  - {at: 100, node-stop: n4}
