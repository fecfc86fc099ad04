format: 1
description: Humanoid Soccer League 2026, large field (22 x 14 m)
# The league measures to the lines' outer edges, and this file between their centres.
length: 21.88
width: 13.88
line_width: 0.12
center_circle_diameter: 3.88
defense_area: {depth: 3.38, width: 6.88}
goal_area: {depth: 0.88, width: 4.88}
penalty_mark: 2.44
mark_size: 0.15
corner_arc_radius: 0.88
goal: {width: 3.0, height: 2.0, depth: 1.0, post_diameter: 0.1, frame: 0.03}
carpet_margin: 1.06
ball_diameter: 0.22
ball_look: patterned
