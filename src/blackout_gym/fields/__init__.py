"""A field as data, and its geometry."""
