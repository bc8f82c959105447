version: 1
description: A grid that loses 20% of all receptions.
topology: grid:5x5
settings: {preset: mesh, runs: 30, until: 250, warmup: 100, sample: 1, loss: 0.2}
