format: 1
description: Small Size League, division B
length: 9.0
width: 6.0
line_width: 0.01
center_circle_diameter: 1.0
goal_to_goal_line: true
defense_area: {depth: 1.0, width: 2.0}
goal: {width: 1.0, height: 0.16, depth: 0.18}
walls: {beside: 0.3, behind: 0.3, height: 0.1}
