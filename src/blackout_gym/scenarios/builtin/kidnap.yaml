format: 1
description: Be put at least 3 m away without notice, and find the pose again, and by the hall its half
extends: tracking
time_limit: 30
events:
  - {type: kidnap, at: [4, 8], strength: 3}
