format: 1
description: Small Size League, division A
length: 12.0
width: 9.0
line_width: 0.01
center_circle_diameter: 1.0
goal_to_goal_line: true
defense_area: {depth: 1.8, width: 3.6}
goal: {width: 1.8, height: 0.16, depth: 0.18}
walls: {beside: 0.3, behind: 0.6, height: 0.1}
