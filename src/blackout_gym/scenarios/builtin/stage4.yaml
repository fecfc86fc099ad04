format: 1
description: Vision Blackout stage 4. One robot passes, and the other scores
task: pass
field: ssl-b
time_limit: 120
start: {told: pose, position: [0.5, 1.5], heading_deg: 0}
teammate: {position: [0.5, -1.5], heading_deg: 0}
ball: {region: {x: [0, 100]}, scatter: 0.5}
radio: {delay: 0.1, loss: 0.1}
