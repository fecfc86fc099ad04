format: 1
description: Vision Blackout stage 1. Find the ball and stop with it on the dribbler
task: grab
field: ssl-b
time_limit: 60
still_limit: 10
start: {told: nothing}
