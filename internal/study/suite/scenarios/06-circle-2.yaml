version: 1
description: A link breaks in a ring of twelve, with a triangle on the way round.
topology:
  links:
    - [a, n1]
    - [n1, n2]
    - [n2, n3]
    - [n3, n4]
    - [n4, n5]
    - [n5, b]
    - [b, n10]
    - [n10, n9]
    - [n9, n8]
    - [n8, n7]
    - [n7, n6]
    - [n6, a]
    - [n10, n11]
    - [n11, n12]
    - [n12, n10]
settings: {preset: mesh, runs: 100, until: 150, warmup: 90, sample: 0.5}
events:
  - {at: 100, link-down: [n2, n3]}
