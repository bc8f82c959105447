version: 1
description: >
  What does a longer OGM interval save, and how much longer is the outage when a node dies?
topology: grid:3x3
settings:
  preset: mesh
  runs: 20
  until: 1200
  warmup: 600
  loss: 0.05
events:
  - {at: 700, node-stop: 4}
sweep:
  interval: [0.5, 1, 2, 5, 10]
