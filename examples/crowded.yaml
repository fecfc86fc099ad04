# Run it with: blackout run crowded.yaml
format: 1
extends: stage2
light: 0.7
start: {region: {x: [-3, -1]}}
ball: {position: [2, 1], scatter: 0.5}
obstacles:
  - {keeper: true}
  - {speed: 0.5, path: [[0, -2], [0, 2]]}
  - {count: 2, region: {x: [0.5, 3]}}
events:
  - {type: blackout, at: [2, 4], duration: 1}
