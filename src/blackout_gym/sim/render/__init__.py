"""A ray caster in which a pixel's colour depends only on the scene, the view and (u, v).

Pixels are shaded in blocks, one shape at a time, in branch-free single-precision loops that the
compiler turns into SIMD. A block skips a shape only if the shape covers exactly none of its
pixels, so a pixel never depends on which others are shaded with it.
"""
