"""A visual compass: how the hall looks tells a pose from its mirror.

After Anderson and Hengst, "Fast Monocular Visual Compass for a Computationally Limited Robot". A
kidnap also changes the place that the hall is seen from, so this one keeps a map and no panorama.
"""
