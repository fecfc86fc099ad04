format: 1
description: For Blackout/Navigate-v0
extends: default
steps: 1800000
frame_skip: 4
ignore: [body, boundary, goal, lines, pose, rivals, time_left]
learning_rate: 0.0008
gamma: 0.996
ppo: {n_steps: 128, batch_size: 1024, n_epochs: 6, gae_lambda: 0.85, ent_coef: 0.015, log_std_init: -1.0}
