"""The `blackout` command."""
