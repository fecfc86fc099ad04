format: 1
description: Fall over, get up shifted and turned, and find the pose again on the right side
extends: tracking
time_limit: 22
events:
  - {type: fall, at: [3, 6], duration: 4}
