format: 1
description: Vision Blackout stage 2. Find the ball and score in either empty goal
task: goal
field: ssl-b
time_limit: 60
start: {told: nothing}
