format: 1
description: Humanoid Soccer League 2026, small field (9 x 6 m)
# The league measures to the lines' outer edges, and this file between their centres.
length: 8.95
width: 5.95
line_width: 0.05
center_circle_diameter: 1.45
defense_area: {depth: 1.95, width: 3.95}
goal_area: {depth: 0.95, width: 2.95}
penalty_mark: 1.475
mark_size: 0.1
goal: {width: 1.8, height: 1.2, depth: 0.7, post_diameter: 0.1, frame: 0.03}
carpet_margin: 1.025
ball_diameter: 0.14
ball_look: patterned
