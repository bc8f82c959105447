version: 1
description: >
  How do the paper's figures depend on the constants that it leaves open?
topology: paper
variants: [literal, alternative]
settings:
  preset: paper
  runs: 100
  until: 250
sweep:
  # The paper used windows of 2 to 8, and link timeouts of 2 to 10.
  window: [2, 3, 4, 5, 8]
  link-timeout: [2, 5, 10]
  # It used TTLs of up to 10. The longest route has 6 hops.
  ttl: [6, 10]
  # It says that processing takes at most 1, but not how the time is distributed.
  # A limit of 0.75 stands in for a distribution with a shorter mean.
  delay-max: [0.75, 1]
