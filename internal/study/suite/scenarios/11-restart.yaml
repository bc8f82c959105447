version: 1
description: The middle of a line with 5% loss dies, and is restarted after 20 s.
topology: line:7
settings: {preset: mesh, runs: 100, until: 200, warmup: 90, sample: 0.5, loss: 0.05}
events:
  - {at: 100, node-stop: 3}
  - {at: 120, node-restart: 3}
