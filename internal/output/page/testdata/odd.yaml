version: 1
description: Names that must stay <i>text</i>, a one-way link, a failure and a stop.
topology:
  links:
    - ["</script><b>", "שלום עולם"]
    - ["שלום עולם", "a very long name of a router on the roof of the old town hall"]
    - ["a very long name of a router on the roof of the old town hall", "=x"]
    - ["=x", "</script><b>"]
    - ["=x", "Київ"]
    - ["Київ", "__proto__"]
    - ["__proto__", "</script><b>"]
settings: {preset: mesh, runs: 6, until: 60, sample: 5, loss: 0.1, window: 20}
events:
  - {at: 0, link-up: ["Київ", "שלום עולם"], quality: [1, 0]}
  - {at: 29, link-down: ["=x", "</script><b>"]}
  - {at: 54, node-stop: Київ}
