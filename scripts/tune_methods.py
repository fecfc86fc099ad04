"""Gives each built-in localizer the same tuning budget, and prints what comes of it.

    python scripts/tune_methods.py [METHOD ...]

Each is tuned on its paper's robot and field, in the parameters that its paper leaves open.
"""

import json
import subprocess
import sys

BUDGET = (
    *("tracking", "global", "kidnap", "--set", "time_limit=25"),
    *("--budget", "35", "--seed", "1000", "--trials", "4", "--held-out", "12"),
)
_LEAST_GAIN = 0.01  # metres

_SWAPO = "jitter loosest_jitter quality_rate"
METHODS = {
    "default": ("ssl", "ssl-b", ""),  # all of its real numbers
    "mcl": ("ssl", "ssl-lab", _SWAPO),
    "swapo": ("ssl", "ssl-lab", _SWAPO),
    "augmented": ("ssl", "ssl-lab", "jitter sharpness slow_rate fast_rate margin"),
    "kld": ("ssl", "ssl-lab", "jitter error"),
    "auxiliary": ("nao", "spl-2009", "spread miss_chance random_share observed_share"),
    "likelihood-field": ("kidsize", "humanoid-kid", "deviation diffusion"),
    "reliability": ("nao", "spl", "motion_noise diffusion memory=0.9:0.999 leap_below prediction"),
    "kalman": ("omni3", "msl-ist", "drift neighbourhood"),
    "dual": ("omni3", "msl-ist", "outlier_chance"),
    "mixture": ("omni3", "msl-ist", "ratio outlier_chance"),
}


def tune(name: str) -> str:
    robot, field, free = METHODS[name]
    command = [sys.executable, "-m", "blackout_gym", "tune", *BUDGET, "--json"]
    command += ["--localizer", name, "--robot", robot, "--field", field]
    command += [word for key in free.split() for word in ("--vary", key)]
    result = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    held_out = result["held_out"]
    low, high = held_out["gain_ci95_m"]
    is_better = low > 0 and (low + high) / 2 >= _LEAST_GAIN
    verdict = "Take" if is_better else "Do not take"
    return (
        f"{name}: {held_out['start_error_m']:.3f} m to {held_out['best_error_m']:.3f} m, a gain of "
        f"{low:.3f} to {high:.3f} m. {verdict} {result['best']}"
    )


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(METHODS):
        sys.exit(f"There is no method {min(unknown)}; there are {', '.join(METHODS)}.")
    for method in sys.argv[1:] or METHODS:
        print(tune(method), flush=True)
