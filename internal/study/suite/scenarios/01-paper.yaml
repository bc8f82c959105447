version: 1
description: The network and timing of the paper, with no loss and no change.
topology: paper
settings: {preset: paper, runs: 100, warmup: 150}
