import json
import runpy
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture
def summary(blackout, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return lambda *arguments: json.loads(blackout("run", *arguments, "--json")[1])["summary"]


def test_the_agent_gets_there(summary):
    results = summary("stage3", "--agent", "my_agent:GoThere", "--set", "time_limit=20")
    assert results["median_target_distance_m"] < 0.1


def test_the_localizer_is_as_good_as_odometry(summary):
    results = summary("tracking", "--localizer", "my_localizer:Reckoner", "--set", "time_limit=10")
    assert results["median_rmse_m"] == pytest.approx(results["median_odometry_rmse_m"], abs=0.01)


def test_the_scenario_can_be_won(summary):
    assert summary("crowded.yaml")["successes"] >= 2


def test_training_runs(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["train_with_sb3.py", "2048"])
    runpy.run_path(str(EXAMPLES / "train_with_sb3.py"))
    assert "nearer to the target" in capsys.readouterr().out
