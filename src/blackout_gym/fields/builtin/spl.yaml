format: 1
description: Standard Platform League
length: 9.0
width: 6.0
line_width: 0.05
center_circle_diameter: 1.5
defense_area: {depth: 1.65, width: 4.0}
goal_area: {depth: 0.6, width: 2.2}
penalty_mark: 1.3
goal: {width: 1.5, height: 0.8, depth: 0.5, post_diameter: 0.1, frame: 0.03}
carpet_margin: 0.7
reentry_distance: 0.5
ball_diameter: 0.1
ball_look: patterned
