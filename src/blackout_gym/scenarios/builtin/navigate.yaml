format: 1
description: Reach a target past robots and keep-out areas, through kidnaps and blind spells, and say so
task: navigate
field: ssl-b
time_limit: 40
start: {told: half}
tolerance: 0.2
keep_out: {count: 6, radius: [0.3, 0.6]}
obstacles:
  - {count: 2}
  - {count: 1, speed: 0.4}
events:
  - {type: kidnap, at: [0.5, 6], every: [6, 15], strength: 2}
  - {type: blackout, at: [0, 4], every: [3, 6], duration: 3}
rewards:
  score: 4
  readiness: 2
  progress: 0.6
  time: 0.05
  wrong_claim: 6
  keep_out: 6
  near_keep_out: 1.5
  driving_lost: 1
