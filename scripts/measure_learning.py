"""Trains three policies for each task, and scores them and the scripts in pybullet.

    python scripts/measure_learning.py FOLDER

It writes docs/data/learning.json. What FOLDER holds already is not done again.
"""

import json
import math
import subprocess
import sys
from collections import Counter
from pathlib import Path
from statistics import fmean, median, stdev
from typing import Any

import gymnasium

from blackout_gym.agents.moves import bearing_of, head_action
from blackout_gym.core.geometry import clamp, to_local
from blackout_gym.robots.head import field_tilt
from blackout_gym.robots.spec import ROBOTS, Robot

DATA = Path(__file__).parents[1] / "docs" / "data" / "learning.json"
FIRST_SEED, CLAIRVOYANT_TRIALS = 7000, 200
HIDDEN = ("--set", "train.hide_confidence=true")
GAZERS = ("gaze-ball", "gaze-greedy", "gaze-sweep")
FAR_BEHIND = {"gaze-sweep": 150}  # fewer trials do for these

# By name: the environment, the robot, the trials by preset, the scripts, the seeds, more options.
RUNS = {
    "navigate": ("Navigate", "ssl", {"real": 500, "match": 500}, ("cautious", "brisk"), 3, ()),
    "navigate-hidden": ("Navigate", "ssl", {"real": 500}, ("straight",), 1, HIDDEN),
    "stage2": ("Stage2", "ssl", {"real": 500}, ("striker", "shooter"), 3, ()),
    "gaze": ("Gaze", "ssl", {"match": 500}, GAZERS, 3, ()),
    "gaze-nao": ("Gaze", "nao", {"match": 500}, GAZERS, 3, ()),
}


def blackout(*words: object) -> bytes:
    command = [sys.executable, "-m", "blackout_gym", *map(str, words), "--json"]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def margin(values: list[float]) -> float:
    """Half of the 95 % interval of their mean."""
    return float(1.96 * stdev(values) / len(values) ** 0.5)


def score(path: Path, *options: object) -> dict[str, Any]:
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(blackout("run", *options, "--seed", FIRST_SEED))
    results = json.loads(path.read_text())
    scores, times = ([each[key] for each in results["trials"]] for key in ("score", "duration_s"))
    figures = {
        "trials": len(scores),
        "success_rate": results["summary"]["success_rate"],
        "mean_score": fmean(scores),
        "mean_score_margin": margin(scores),
        "median_s": median(times),
        "mean_s": fmean(times),
        "mean_s_margin": margin(times),
    }
    return {key: round(figure, 4) for key, figure in figures.items()} | {
        "success_rate_ci95": [round(end, 4) for end in results["summary"]["success_rate_ci95"]],
        "endings": Counter(each["ending"] for each in results["trials"]),
    }


def clairvoyant_score(path: Path, name: str) -> dict[str, float]:
    """Of a gaze that is told where the ball truly is: a yardstick that no robot could run."""
    if not path.exists():
        env, robot = gymnasium.make("Blackout/Gaze-v0", robot=name), ROBOTS.load(name)
        seeds = range(FIRST_SEED, FIRST_SEED + CLAIRVOYANT_TRIALS)
        path.write_text(json.dumps([follow_true_ball(env, robot, seed) for seed in seeds]))
    scores = json.loads(path.read_text())
    return {"mean_score": round(fmean(scores), 4), "mean_score_margin": round(margin(scores), 4)}


def follow_true_ball(env: gymnasium.Env[Any, Any], robot: Robot, seed: int) -> float:
    (_, info), total, pan, is_over = env.reset(seed=seed), 0.0, 0.0, False
    while not is_over:
        truth = info["truth"]
        bearing = bearing_of(to_local(tuple(truth["pose"]), tuple(truth["ball"])))
        action = [0.0, 0.0, clamp(bearing, -1.0, 1.0)]
        if head := robot.head:
            reach = math.radians(head.max_pan_deg)
            pan = clamp(pan + clamp(0.2 * (bearing - pan), -0.1, 0.1), -reach, reach)
            action = [0.0, 0.0, 0.0, *head_action(head, pan, field_tilt(robot))]
        _, reward, terminated, truncated, info = env.step(action)
        total, is_over = total + float(reward), terminated or truncated
    return total


def measure(folder: Path, name: str) -> dict[str, Any]:
    env, robot, presets, scripts, seeds, options = RUNS[name]
    agents: dict[str, object] = {script: script for script in scripts}
    curves = {}
    for seed in range(seeds):
        out = folder / name / f"seed-{seed}"
        if not (out / "results.json").exists():
            chosen = "--robot", robot, "--seed", seed, "--out", out
            blackout("train", f"Blackout/{env}-v0", *chosen, *options)
        agents[out.name] = out / "policy.npz"
        curve = json.loads((out / "results.json").read_text())["curve"]
        keys = "steps", "reward", "success_rate"
        curves[out.name] = [[round(point[key], 3) for key in keys] for point in curve[::2]]
    scores = {
        preset: {
            label: score(
                folder / name / f"{label}-{preset}.json",
                *(env.lower(), "--robot", robot, "--noise", preset, "--agent", agent),
                *("--trials", FAR_BEHIND.get(label, trials)),
            )
            for label, agent in agents.items()
        }
        for preset, trials in presets.items()
    }
    results: dict[str, Any] = {"scores": scores, "curves": curves}
    if env == "Gaze":
        results["clairvoyant"] = clairvoyant_score(folder / name / "clairvoyant.json", robot)
    return results


if __name__ == "__main__":
    runs = {name: measure(Path(sys.argv[1]), name) for name in RUNS}
    DATA.write_text(json.dumps({"format": 1, "first_seed": FIRST_SEED, "runs": runs}) + "\n")
