import json
import re
from pathlib import Path

import pytest

SHORT = ("--trials", 2, "--set", "time_limit=10")
LAZY = """
    import numpy as np
    from blackout_gym.localization import Belief

    class Lazy:
        def __init__(self, field, robot): ...

        def reset(self, prior, seed):
            self.belief = Belief((*prior.position, 0), np.eye(3), 1, 1)
            return self.belief

        def update(self, motion, detections):
            return self.belief
"""


@pytest.mark.parametrize("scenario", ["kidnap", "stage3"])
def test_all_get_the_same_paths_and_the_report_stands_alone(
    blackout, users_module, tmp_path, scenario
):
    lazy, name = f"{users_module(LAZY)}:Lazy", "name=<script>x</script>"
    localizers = ("--localizer", "default", "--localizer", lazy)
    status, table, _ = blackout(
        "compare", scenario, *SHORT, *localizers, "--set", name, "--out", "out"
    )
    ours, theirs = json.loads((tmp_path / "out/results.json").read_text())["localizers"].values()
    assert (status, lazy in table) == (0, True)
    assert [t["odometry_rmse_m"] for t in ours["trials"]] == [
        t["odometry_rmse_m"] for t in theirs["trials"]
    ]
    assert ours["summary"]["calibration_error"] < 0.3 < theirs["summary"]["calibration_error"]
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert "<script" not in page
    assert re.findall(r'(?:src|href)="(\w+):', page) == ["data"] * 5


def test_the_table_has_intervals_and_says_whose_camera_is_calibrated(blackout):
    names = ("--localizer", "odometry", "--localizer", "mcl")
    short = ("--trials", 6, "--set", "time_limit=1", "--out", "out")
    _, table, remarks = blackout("compare", "tracking", *names, *short)
    results = json.loads(Path("out/results.json").read_text())["localizers"]
    errors = sorted(trial["rmse_m"] for trial in results["mcl"]["trials"])
    assert re.search(rf"mcl .*\({errors[0]:.3f} to {errors[-1]:.3f}\).* calibrated", table)
    assert [each["calibration_pictures"] for each in results.values()] == [0, 1]
    assert "--trials 30" in remarks


def test_stress_has_a_row_for_each_disturbance_and_can_fail_a_build(blackout):
    stress = ("run", "stress", "--trials", 1, "--set", "time_limit=12", "--localizer", "odometry")
    status, sheet, error = blackout(*stress, "--require", "kidnap.recovered_within_10_s>=0,5")
    assert all(
        name in sheet for name in ("global", "carry", "dead_encoder", "camera_knock", "crowd")
    )
    assert (status, "kidnap: recovered_within_10_s is 0.0, not >= 0.5" in error) == (1, True)


@pytest.mark.parametrize(
    ("requirement", "status"),
    [
        ("median_rmse_m<0.2", 0),
        ("median_rmse_m<0.0001", 1),
        ("mean_score>0", 1),
        ("rmse<1", 2),
        ("x", 2),
    ],
)
def test_requirements(blackout, requirement, status):
    assert blackout("run", "tracking", *SHORT, "--require", requirement)[0] == status
