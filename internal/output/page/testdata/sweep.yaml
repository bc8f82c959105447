version: 1
variants: [literal, iv]
settings: {preset: mesh, runs: 4, until: 40}
events:
  - {at: 30, node-stop: 1}
sweep:
  topology: ["ring:5", "wheel:6"]
  loss: [0.3, 0.002, 0.1]
