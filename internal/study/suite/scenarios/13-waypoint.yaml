version: 1
description: Twenty nodes walk at 1 to 5 m/s in a square of 400 m, with a range of 130 m and 5% loss.
topology: line:20
settings: {preset: mesh, runs: 20, until: 300, warmup: 100, sample: 1, loss: 0.05}
movement: {width: 400, height: 400, range: 130, speed-min: 1, speed-max: 5, pause: 5}
