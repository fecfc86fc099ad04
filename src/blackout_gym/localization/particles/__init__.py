"""Classic particle filters, and the parts that they are assembled from."""
