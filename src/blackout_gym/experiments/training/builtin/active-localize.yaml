format: 1
description: For Blackout/ActiveLocalize-v0
extends: default
steps: 300000
frame_skip: 2
layers: [64, 64]
ppo: {n_steps: 32, batch_size: 512, log_std_init: -0.7}
