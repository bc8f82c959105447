version: 1
description: A triangle whose links deliver 100% clockwise and 20% the other way.
topology:
  links:
    - [a, b, 1, 0.2]
    - [b, c, 1, 0.2]
    - [c, a, 1, 0.2]
settings: {preset: mesh, runs: 100, until: 300, warmup: 100, sample: 1}
