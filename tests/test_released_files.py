"""Files that release 5fca834 wrote open whole. `released/README.md` says how they were made."""

import json
import shutil
from pathlib import Path

import pytest

RELEASED = Path(__file__).parent / "released"


def stored(name):
    return json.loads((RELEASED / name).read_text())


def test_a_recording_replays_as_it_did(blackout):
    now, then = (
        json.loads(blackout("replay", RELEASED / "recording", "--json")[1]),
        stored("replay.json"),
    )
    assert now.keys() >= then.keys()
    assert (now["frames"], now["seed"]) == (then["frames"], then["seed"])
    assert now["final_pose"] == pytest.approx(then["final_pose"], abs=0.02)


def test_its_field_and_robot_files_play(blackout):
    files = (
        "--field",
        RELEASED / "recording/field.yaml",
        "--robot",
        RELEASED / "recording/robot.yaml",
    )
    assert blackout("run", "tracking", *files, "--trials", 1, "--set", "time_limit=1")[0] == 0


def test_a_run_gives_the_same_document_for_the_same_worlds(blackout):
    now, then = (
        json.loads(blackout("run", "stage3", "--trials", 2, "--json")[1]),
        stored("results.json"),
    )
    assert now.keys() >= then.keys() and now["summary"].keys() >= then["summary"].keys()
    for new, old in zip(now["trials"], then["trials"], strict=True):
        assert new.keys() >= old.keys()
        assert (new["success"], new["ending"]) == (old["success"], old["ending"])
        assert new["duration_s"] == pytest.approx(old["duration_s"], abs=1.5)


def test_a_policy_plays_and_its_checkpoint_resumes(blackout, tmp_path):
    policy = RELEASED / "training/policy.npz"
    assert blackout("run", "navigate", "--agent", policy, "--set", "time_limit=1")[0] == 0
    shutil.copytree(RELEASED / "training", tmp_path / "training")
    command = ("train", "Blackout/Navigate-v0", "--steps", 256, "--resume", "--json")
    assert json.loads(blackout(*command)[1])["runs"][0]["steps"] == 256


def test_a_data_set_trains_a_detector(blackout):
    assert blackout("train-detector", RELEASED / "dataset", "--steps", 1)[0] == 0
