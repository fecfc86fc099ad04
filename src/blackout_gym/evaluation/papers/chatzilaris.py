"""Chatzilaris's walks with and without head scans."""

from blackout_gym.evaluation.papers.figures import error_percentile, mean_error
from blackout_gym.evaluation.papers.lab import Lab

_SETTLED = 15.0  # seconds; the robot starts from nothing
_METHODS = ("auxiliary", "auxiliary,sir=true")


def rerun(lab: Lab) -> None:
    errors = []
    for title, degrees, printed in (("head scans", 120, 0.071), ("no scans", 0, 0.211)):
        played = lab.play("chatzilaris-walk", _METHODS, route__scan_deg=degrees)
        published = dict(zip(_METHODS, (printed, None), strict=True))
        errors += lab.note(f"{title}: mean error (m)", played, mean_error(_SETTLED), published)[:1]
        median = error_percentile(50, _SETTLED)
        lab.note(f"{title}: median error (m)", played, median, dict.fromkeys(_METHODS))
    lab.conclude(
        "Head scans help",
        errors[0] < errors[1],
        "{:.2f} m with them, {:.2f} without".format(*errors),
    )
