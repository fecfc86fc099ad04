format: 1
description: Vision Blackout stage 3. Drive to given coordinates from a start known within 0.5 m
task: coordinates
field: ssl-b
time_limit: 60
still_limit: 10
start: {told: seed, seed_radius: 0.5}
rewards: {progress: 0}  # the score is the distance already
