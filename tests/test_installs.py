"""The light install for a robot, and how ./blackout chooses its Python."""

import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
WHOLE, LIGHT = (
    tomllib.loads((folder / "pyproject.toml").read_text())["project"]
    for folder in (ROOT, ROOT / "robot")
)


def test_the_light_install_is_a_part_of_the_whole():
    assert set(LIGHT["dependencies"]) < set(WHOLE["dependencies"])
    assert LIGHT["optional-dependencies"].items() <= WHOLE["optional-dependencies"].items()
    assert all(LIGHT[key] == WHOLE[key] for key in ("version", "requires-python", "license"))


def test_a_tracker_runs_without_all_that_the_light_install_leaves_out():
    left_out = {
        re.split("[<>=]", each)[0]
        for each in set(WHOLE["dependencies"]) - set(LIGHT["dependencies"])
    }
    barred = [
        module
        for module, owners in packages_distributions().items()
        if left_out & {owner.lower().replace("_", "-") for owner in owners}
    ]
    assert {"pybullet", "pygame", "matplotlib", "gymnasium"} <= set(barred)
    code = f"""
import sys; sys.modules |= dict.fromkeys({barred})
import numpy as np
from blackout_gym.onboard import Features, Prior, Tracker
tracker = Tracker("ssl-b", "ssl")
tracker.reset(Prior((1, 2), 0, 0))
tracker.update(np.zeros((480, 640, 3), np.uint8), (0, 0, 0), 0)
print(tracker.update(None, (0.5, 0, 0), 1, detections=Features("m", ball=(1, 0))).pose[0])
"""
    output = subprocess.check_output([sys.executable, "-c", code])
    assert float(output) == pytest.approx(1 + 0.5 * 0.95, abs=0.01)  # less the rolling loss


# Each stand-in for an interpreter fails the checks that name one of these words.
OLD, NEW, WITH_WHEEL, FROM_CONDA = "ensurepip", "platform|pybullet", "pybullet", "platform"


@pytest.mark.parametrize(
    ("pythons", "chosen", "words"),
    [
        ({"python3": NEW, "python3.11": WITH_WHEEL}, "python3.11 -m venv here", ""),
        ({"python3": NEW, "python": FROM_CONDA}, "python -m venv --system-site-packages here", ""),
        ({"python3": OLD, "python3.13": NEW}, "python3.13 -m venv here", "will be built"),
        ({"python3": OLD}, "", "needs Python 3.11"),
    ],
)
def test_an_interpreter_that_needs_no_build_comes_first(tmp_path, pythons, chosen, words):
    for name, fails in pythons.items():
        script = f'#!/bin/sh\ncase "$*" in *{fails.replace("|", "*|*")}*) exit 1;; esac\n'
        (tmp_path / name).write_text(f'{script}echo {name} "$@"\n')
        (tmp_path / name).chmod(0o755)
    command = f"PYTHON= PATH='{tmp_path}'; source scripts/environment.sh; make_venv here"
    result = subprocess.run(["bash", "-c", command], cwd=ROOT, capture_output=True, text=True)
    assert result.stdout.strip() == chosen
    assert words in result.stderr if words else not result.stderr
