"""Several scenarios that are run as one, and share a sheet."""

SUITES = {"challenge": ("stage1", "stage2", "stage3", "stage4")}
SUITE_DESCRIPTIONS = {"challenge": "The 2022 Vision Blackout challenge: all four stages"}
