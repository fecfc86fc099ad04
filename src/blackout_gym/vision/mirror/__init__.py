"""Vision for an omnidirectional camera, which reads spokes in place of columns."""
