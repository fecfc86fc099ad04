format: 1
description: Vision Blackout 2021. Score past a still robot, in the goal of the starting half
extends: stage2
goals: starting_half
obstacles:
  - {keeper: true}
