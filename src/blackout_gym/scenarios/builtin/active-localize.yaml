format: 1
description: Become confident of the right pose as soon as possible, told only the half
task: localize
field: ssl-b
time_limit: 15
start: {told: half}
obstacles:
  - {count: 4}
rewards: {score: 1, progress: 0, time: 1, wrong_claim: 1}
