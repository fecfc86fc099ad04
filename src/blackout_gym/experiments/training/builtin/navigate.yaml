format: 1
description: For Blackout/Navigate-v0
extends: default
steps: 1000000
frame_skip: 4
