format: 1
description: Keep a known pose among moving robots, while the world steers along a route of 45 m
task: route
field: ssl-b
time_limit: 120  # a walking robot gets this far, and no further
start: {told: pose}
route: {length: 45, max_speed: 1.0}
obstacles:
  - {count: 4, speed: 0.5}
rewards: {progress: 0.1, position_error: 1}
