version: 1
description: >
  The roof hears the tower well, but only a third of its own frames get there. The way through the
  yard is good. OGMs travel against the packets, so counting them picks the wrong way.
topology:
  links:
    - [roof, tower, 0.33, 1]   # from roof to tower, and back
    - [roof, yard, 0.95]
    - [yard, tower, 0.95]
settings:
  preset: mesh
  runs: 50
  until: 300
  warmup: 100
