version: 1
description: One link of a triangle breaks.
topology:
  links:
    - [a, b]
    - [b, n1]
    - [n1, a]
settings: {preset: mesh, runs: 100, until: 150, warmup: 90, sample: 0.5}
events:
  - {at: 100, link-down: [a, b]}
