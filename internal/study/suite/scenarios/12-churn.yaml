version: 1
description: The links of a grid with 5% loss are up for 120 s and down for 20 s, on average.
topology: grid:5x5
settings: {preset: mesh, runs: 30, until: 300, warmup: 100, sample: 1, loss: 0.05}
churn: {mean-up: 120, mean-down: 20, from: 70}
