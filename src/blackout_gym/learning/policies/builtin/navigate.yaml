format: 1
description: For Blackout/Navigate-v0
extends: default
steps: 400000
frame_skip: 3
presets: [real, real, match]
ignore: [body, goal, lines, pose]
history: 1
layers: [192, 192]
activation: relu
critic_sees_truth: true
most_change: {forward: 0.12, left: 0.11}  # what the motors can follow
exploration: {forward: 0.06, left: 0.05, turn: 0.1, declare: 0.2}
imitation: {teacher: brisk, steps: 300000, updates: 700}
learning_rate: 0.00007
critic_learning_rate: 0.001
gamma: 0.997
ppo: {n_steps: 128, batch_size: 2048, n_epochs: 4, gae_lambda: 0.85}
# Failures are too rare to learn care from, so what comes near to one costs too.
rewards:
  score: 8
  readiness: 0
  progress: 1
  time: 0.1
  wrong_claim: 8
  keep_out: 8
  near_keep_out: 5
  driving_lost: 1.5
  claim_distance: 4
