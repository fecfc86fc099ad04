"""Trials, replays and benchmarks, and the figures that come of them."""
