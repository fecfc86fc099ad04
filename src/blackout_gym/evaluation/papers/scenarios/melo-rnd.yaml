format: 1
description: "After Melo's run rnd_01: 45 m at random on the lab's field"
extends: tracking
field: ssl-lab
# The seed is the true start, as in the author's runs.
start: {told: seed, seed: [0.4, -2.4], seed_radius: 1, position: [0.4, -2.4], heading_deg: 23}
route: {length: 45, max_speed: 1.5}
obstacles: []
