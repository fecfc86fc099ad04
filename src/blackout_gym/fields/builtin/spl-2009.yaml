format: 1
description: Standard Platform League in 2009, with a yellow and a sky-blue goal
length: 6.0
width: 4.0
line_width: 0.05
center_circle_diameter: 1.2
defense_area: {depth: 0.6, width: 3.0}
penalty_mark: 1.8
goal: {width: 1.4, height: 0.8, depth: 0.4, post_diameter: 0.1, colours: [yellow, blue]}
carpet_margin: 0.7
ball_diameter: 0.087
