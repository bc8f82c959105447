version: 1
description: >
  Node 1 restarts after 300 s, and counts from 0 again. The draft's variants take its new OGMs for old
  ones until they have forgotten it, 200 s later.
topology: line:4
settings:
  preset: mesh
  runs: 20
  until: 600
  warmup: 290
events:
  - {at: 300, node-restart: 1}
