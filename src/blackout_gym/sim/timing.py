"""The simulation's clocks."""

PHYSICS_RATE = 240
CONTROL_RATE = 30
"""Commands and camera frames a second."""

SUBSTEP = 1 / PHYSICS_RATE
STEP = 1 / CONTROL_RATE
SUBSTEPS_PER_STEP = PHYSICS_RATE // CONTROL_RATE
HISTORY = 128
"""Substeps of commands and poses that are kept for latency; more than any robot file allows."""
