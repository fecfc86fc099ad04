format: 1
description: Humanoid Soccer League 2026, medium field (14 x 9 m)
# The league measures to the lines' outer edges, and this file between their centres.
length: 13.95
width: 8.95
line_width: 0.05
center_circle_diameter: 2.95
defense_area: {depth: 2.95, width: 5.95}
goal_area: {depth: 0.95, width: 3.95}
penalty_mark: 1.975
mark_size: 0.1
corner_arc_radius: 0.45
goal: {width: 2.4, height: 1.6, depth: 1.0, post_diameter: 0.1, frame: 0.03}
carpet_margin: 1.025
ball_diameter: 0.2
ball_look: patterned
