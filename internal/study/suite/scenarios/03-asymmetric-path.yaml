version: 1
description: A short cut that delivers 20% from a and 100% back, beside a perfect path of four hops.
topology:
  links:
    - [a, n4, 0.2, 1]
    - [a, n1]
    - [n1, n2]
    - [n2, n3]
    - [n3, n4]
    - [n4, b]
settings: {preset: mesh, runs: 100, until: 300, warmup: 100, sample: 1}
