"""Trials as data, and the referee's rules."""
