format: 1
description: Find the pose from nothing, up to the mirror
extends: tracking
time_limit: 20
start: {told: nothing}
