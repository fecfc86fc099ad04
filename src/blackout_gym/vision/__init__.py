"""From pixels to detections. The same code and settings read rendered and real frames."""
