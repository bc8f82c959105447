topology: ring:3
settings: {preset: mesh, runs: 2, until: 30, window: 4}
events:
  - {at: 10, link-down: [0, 1]}
sweep:
  loss: [0, 0.1, 0.2]
