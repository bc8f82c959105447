version: 1
description: >
  Home reaches the gateway through a relay, or by a longer way round. The relay dies after 100 s.
topology:
  links:
    - [home, relay]
    - [relay, gateway]
    - [home, east]
    - [east, west]
    - [west, gateway]
settings:
  preset: mesh
  runs: 50
  until: 200
  warmup: 80
events:
  - {at: 100, node-stop: relay}
