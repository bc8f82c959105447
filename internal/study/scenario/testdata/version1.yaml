version: 1
description: Every key.
topology:
  nodes: {007: [0, 0], no: [10, 0], c: [20, 5], walker: }
  links:
    - [007, no]
    - [no, c, 0.25, 0]
variants: [alternative, literal]
settings: {preset: mesh, interval: 2, until: 60, link-timeout: 4, seq_range: 256}
events:
  - {at: 10, link-down: [007, no]}
  - {at: 20, link-up: [007, c], quality: 0.5}
  - {at: 30, link-quality: [c, no], quality: [0.9, 0]}
  - {at: 40, node-stop: c}
  - {at: 41, node-start: c}
  - {at: 42, node-restart: c}
churn: {mean-up: 50, mean-down: 5, from: 7}
movement: {nodes: [walker], width: 20, height: 10, range: 8, speed-min: 1, speed-max: 2, pause: 3}
sweep:
  loss: [0, 0.1]
  movement.range: 5
