format: 1
description: "After Melo's run igs_03: 9 m from a corner of the lab's field"
extends: tracking
field: ssl-lab
# The seed is the true start, as in the author's runs.
start: {told: seed, seed: [3.5, -2.4], seed_radius: 1, position: [3.5, -2.4], heading_deg: -42}
route: {length: 9, max_speed: 1.0}
obstacles: []
