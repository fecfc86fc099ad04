import json
import subprocess
import sys

import pytest
from PIL import Image

SHORT = ("run", "stage3", "--set", "time_limit=1")
AGENT = """
    class Team:
        def __init__(self, field, robot):
            self.trials = 0

        def reset(self):
            self.trials += 1
            print("chatter")

        def act(self, observation):
            if self.trials == 3:
                raise {}
            return 0.2, 0, 0
"""


def test_json_is_all_of_standard_output():
    command = [
        sys.executable,
        "-m",
        "blackout_gym",
        *SHORT,
        "--trials",
        "2",
        "--seed",
        "5",
        "--json",
    ]
    results = json.loads(subprocess.check_output(command))
    assert (results["format"], results["scenario"]) == (1, "stage3")
    assert [trial["seed"] for trial in results["trials"]] == [5, 6]
    keys = {"score", "success", "duration_s", "rmse_m", "target_distance_m", "recovery_s"}
    assert keys <= set(results["trials"][0])


def test_workers_change_nothing(blackout):
    assert blackout(*SHORT, "--json", "--workers", 2)[:2] == blackout(*SHORT, "--json")[:2]


def test_out_writes_results_and_a_plot_and_never_overwrites(blackout, tmp_path):
    status, table, _ = blackout(*SHORT, "--out", "run")
    stored = (tmp_path / "run" / "results.json").read_text()
    assert (status, len(json.loads(stored)["trials"])) == (0, 3)
    assert "0 of 3 succeeded" in table
    with Image.open(tmp_path / "run" / "paths.png") as plot:
        assert plot.width > 500
    status, _, error = blackout(*SHORT, "--out", "run", "--seed", 9)
    assert (status, "exists already" in error) == (2, True)
    assert (tmp_path / "run" / "results.json").read_text() == stored


@pytest.mark.parametrize(("mishap", "code"), [("KeyError('oops')", 2), ("KeyboardInterrupt", 130)])
def test_a_crash_or_ctrl_c_loses_no_finished_trial(blackout, users_module, tmp_path, mishap, code):
    name = users_module(AGENT.format(mishap))
    status, output, error = blackout(*SHORT, "--agent", f"{name}:Team", "--out", "run", "--json")
    results = json.loads(output)
    assert (status, results["complete"], len(results["trials"])) == (code, False, 2)
    assert json.loads((tmp_path / "run" / "results.json").read_text()) == results
    assert (f"{name}.py, line 12: crashed in the trial with seed 2" in error) == (code == 2)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run stag3", "Did you mean 'stage3'"),
        ("run stage3 --agent navigater", "Did you mean 'navigator'"),
        ("run stage3 --set time_limt=3", "Did you mean 'time_limit'"),
        ("run stage3 --set target=[20,0]", "outside the lines"),
        ("run stage3 --set target", "key=value"),
        ("run stage3 --trials 0", "--trials"),
        ("run missing.yaml", "missing.yaml: cannot be read"),
    ],
)
def test_bad_input_gets_one_message(blackout, arguments, words):
    status, output, error = blackout(*arguments.split())
    assert (status, output) == (2, "")
    assert words in error


def test_list_names_everything(blackout):
    names = json.loads(blackout("list", "--json")[1])
    text = blackout("list")[1]
    for kind, name in [("scenarios", "stage3"), ("fields", "ssl-lab"), ("localizers", "swapo")]:
        assert names[kind][name] in text


def test_the_challenge_plays_three_trials_of_each_stage(blackout, tmp_path):
    status, sheet, _ = blackout("run", "challenge", "--set", "time_limit=0.2", "--out", "run")
    results = json.loads((tmp_path / "run" / "results.json").read_text())
    stages = [f"stage{number}" for number in (1, 2, 3, 4)]
    assert [trial["scenario"] for trial in results["trials"]] == sorted(stages * 3)
    assert status == 0
    assert all(stage in sheet for stage in stages)
