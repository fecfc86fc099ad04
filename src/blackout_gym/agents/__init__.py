"""From observations to commands."""
