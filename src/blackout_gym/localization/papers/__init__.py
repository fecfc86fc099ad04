"""Each paper's methods, assembled from the shared parts."""
