format: 1
description: "After Melo's run sqr_02: round the lab's field, near its walls"
extends: tracking
field: ssl-lab
# The seed is the true start, as in the author's runs.
start: {told: seed, seed: [0.5, -2.4], seed_radius: 1, position: [0.5, -2.4], heading_deg: 90}
route: {length: 30, max_speed: 1.5, path: [[0.5, 2.4], [2.7, 2.4], [2.7, -2.4], [0.5, -2.4]]}
obstacles: []
