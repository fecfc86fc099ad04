import numpy as np

from blackout_gym.experiments.trials import Job, Player


def distances(seeds, **job):
    player = Player(Job("stage3", **job))
    return [player.play(seed).figures["target_distance_m"] for seed in seeds]


def test_it_reaches_the_target():
    reached = distances(range(10))
    assert np.median(reached) < 0.02
    assert max(reached) < 0.1


def test_it_does_not_without_vision():
    assert np.median(distances(range(3), localizer="odometry")) > 0.3
