import gymnasium
import numpy as np
import pytest

from blackout_gym import InputError
from blackout_gym.agents import PolicyAgent, Senses, observe
from blackout_gym.agents.learned import LearnedNavigate
from blackout_gym.core.geometry import compose
from blackout_gym.evaluation.trials import Job, Player
from blackout_gym.onboard import Prior, Tracker


@pytest.mark.parametrize(
    ("scenario", "agent", "least"),
    [
        ("navigate", "learned-navigate", 9),
        ("navigate", "cautious", 9),
        ("navigate", "brisk", 9),
        ("stage2", "learned-stage2", 9),
        ("stage2", "shooter", 9),
        ("active-localize", "learned-localize", 9),
        ("active-localize", "explorer", 9),
    ],
)
def test_most_of_twelve_trials_are_won(scenario, agent, least):
    player = Player(Job(scenario, agent=agent))
    assert sum(player.play(seed).figures["success"] for seed in range(12)) >= least


@pytest.mark.parametrize(("robot", "agent"), [("ssl", "learned-gaze"), ("nao", "learned-gaze-nao")])
def test_a_learned_gaze_beats_sweeping(robot, agent):
    def score(name):
        player = Player(Job("gaze", robot=robot, agent=name))
        return np.mean([player.play(seed).figures["score"] for seed in range(12)])

    assert score(agent) > score("gaze-sweep") + 0.05


def test_a_policy_for_another_kind_of_robot_is_refused():
    with pytest.raises(InputError, match="for a robot without a head, not 'nao'"):
        Player(Job("gaze", robot="nao", agent="learned-gaze"))


def test_a_policy_runs_from_python_as_in_a_run_and_forgets_its_last_trial():
    agent, env = PolicyAgent(str(LearnedNavigate.path())), gymnasium.make("Blackout/Navigate-v0")
    expected = Player(Job("navigate", agent="learned-navigate")).play(1).paths.truth[-1]
    for seed in (0, 1):
        (observation, _), has_ended = env.reset(seed=seed), False
        agent.reset()
        while not has_ended:
            observation, _, has_ended, _, info = env.step(agent.act(observation))
    assert info["truth"]["pose"] == pytest.approx(expected)


def test_a_policy_drives_a_robot_that_has_only_a_tracker(robot):
    """The camera is dark, and the wheels do just what they are told."""
    tracker, agent = Tracker(), PolicyAgent(LearnedNavigate.path())
    tracker.reset(Prior((0.0, 0.0), 0.01, 0.0))
    pose, drive = (0.0, 0.0, 0.0), robot.locomotion
    for step in range(120):
        tracker.update(None, pose, step / 30)
        seen = observe(tracker, (0.8, 0.4), keep_outs=[(-1.0, 1.0, 0.3), (3.0, 2.0, 0.5)])
        if step == 0:
            senses = Senses(seen, tracker.field, robot)
            (x, y), radius = senses.keep_outs[0]
            assert (*senses.target, x, y, radius) == pytest.approx((0.8, 0.4, -1, 1, 0.3), abs=0.01)
        forward, left, turn, declare = agent.act(seen)
        if declare > 0.5:
            break
        speeds = forward * drive.max_speed, left * drive.max_speed, turn * drive.max_turn_rate
        pose = compose(pose, tuple(float(speed) / 30 for speed in speeds))
    assert pose[:2] == pytest.approx((0.8, 0.4), abs=0.15)


@pytest.mark.parametrize(
    "wrong",
    [{"target": "ab"}, {"keep_outs": [(0, 0)]}, {"keep_outs": [(0, 0, 1)] * 9}, {"tolerance": 0}],
)
def test_what_a_robot_is_told_is_checked(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        observe(Tracker(), **wrong)
