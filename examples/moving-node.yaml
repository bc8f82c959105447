version: 1
description: >
  A walker wanders along a street of four routers, and hears only those within 70 m.
topology:
  nodes:
    a: [0, 0]
    b: [100, 0]
    c: [200, 0]
    d: [300, 0]
    walker:
  links:
    - [a, b]
    - [b, c]
    - [c, d]
settings:
  preset: mesh
  runs: 20
  until: 600
  warmup: 60
movement:
  nodes: [walker]
  width: 300
  height: 30
  range: 70
  speed-min: 1
  speed-max: 2
  pause: 10
