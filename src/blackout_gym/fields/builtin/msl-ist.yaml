format: 1
description: The Middle Size field of Cabecinhas's experiments, with a yellow and a blue goal
length: 9.0
width: 4.5
# The paper gives no more than that; the rest is typical of the league at the time.
line_width: 0.05
center_circle_diameter: 1.0
defense_area: {depth: 1.0, width: 3.0}
goal: {width: 2.0, height: 0.9, depth: 0.5, post_diameter: 0.125, colours: [yellow, blue]}
carpet_margin: 0.8
ball_diameter: 0.22
