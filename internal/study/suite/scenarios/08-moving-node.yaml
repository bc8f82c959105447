version: 1
description: A node walks along a line of three routers, and hears one or two at a time.
topology:
  nodes: {b: [0, 0], n1: [100, 0], n2: [200, 0], a: }
  links:
    - [b, n1]
    - [n1, n2]
settings: {preset: mesh, runs: 100, until: 600, warmup: 100, sample: 1}
movement: {nodes: [a], width: 200, height: 20, range: 65, speed-min: 1, speed-max: 3, pause: 5}
