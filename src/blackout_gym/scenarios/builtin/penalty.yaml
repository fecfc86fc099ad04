format: 1
description: Be carried off, come back at a touchline of the own half, and find the pose again
extends: tracking
time_limit: 22
events:
  - {type: penalty, at: [2, 4], duration: 6}
