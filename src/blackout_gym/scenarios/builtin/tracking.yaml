format: 1
description: Keep a known pose while the world steers the robot along a route of 45 m
task: route
field: ssl-b
time_limit: 300
start: {told: pose}
route: {length: 45, max_speed: 1.0}
rewards: {progress: 0.1, position_error: 1}
