version: 1
description: The middle of a grid with 10% loss dies.
topology: grid:5x5
settings: {preset: mesh, runs: 40, until: 150, warmup: 90, sample: 0.5, loss: 0.1}
events:
  - {at: 100, node-stop: 12}
