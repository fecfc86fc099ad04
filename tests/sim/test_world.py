import gc
import subprocess
import sys

import numpy as np
import pytest

from blackout_gym.sim.bullet import Client, pybullet
from blackout_gym.sim.timing import STEP

# The robot hits the wall on this route, so contacts are compared too.
START, COMMAND, STEPS = (0.0, 2.8, 1.2), (1.5, 0.3, 0.5), 40


def step(world):
    world.step(COMMAND)
    return world.pose, world.reading["ticks"].tolist(), float(world.reading["turn_rate"])


def rollout(world):
    return [step(world) for _ in range(STEPS)]


def test_a_used_world_repeats_a_fresh_one_exactly(make_world):
    fresh, used = make_world("real", pose=START, seed=5), make_world("real", pose=START, seed=6)
    expected = rollout(fresh)
    assert rollout(used) != expected
    used.reset(5, START)
    assert rollout(used) == expected
    np.testing.assert_array_equal(used.camera.frame(), fresh.camera.frame())


def test_interleaved_worlds_do_not_disturb_each_other(make_world, lab):
    alone = make_world("real", pose=START)
    expected = rollout(alone)
    world, other = make_world("real", pose=START), make_world("harsh", field=lab, seed=1)
    for index in range(STEPS):
        step(other)
        assert step(world) == expected[index]
        if index % 10 == 0:
            other.reset(index, START)
    np.testing.assert_array_equal(world.camera.frame(), alone.camera.frame())


def test_looking_at_frames_changes_nothing(make_world):
    unwatched, watched = make_world("real", pose=START), make_world("real", pose=START)
    for _ in range(5):
        watched.camera.frame()
        assert step(watched) == step(unwatched)
    np.testing.assert_array_equal(watched.camera.frame(), unwatched.camera.frame())


def test_closing_a_world_twice_spares_the_one_that_took_over_its_server(make_world):
    old = make_world()
    old.close()
    new = make_world()
    old.close()
    assert rollout(new)[-1][0][0] > 0.5


def test_a_forgotten_server_is_disconnected():
    client = Client()
    server = client.id
    assert pybullet.isConnected(server)
    del client
    gc.collect()
    assert not pybullet.isConnected(server)


def test_pybullet_starts_without_a_banner():
    code = "from blackout_gym.sim.bullet import Client; Client()"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert result.stdout == result.stderr == b""


@pytest.mark.parametrize("steps", [1, 6])
def test_a_frame_shows_the_world_as_it_was_a_latency_ago(make_world, steps):
    prompt, late = (
        make_world(pose=(2.0, 0.0, 0.0), overrides={"camera.latency": age, "camera.exposure": 0})
        for age in (0, steps * STEP)
    )
    frames = []
    for _ in range(12):
        prompt.step(COMMAND)
        late.step(COMMAND)
        frames.append(prompt.camera.frame().astype(int))
    shown = late.camera.frame()
    differences = [np.abs(frame - shown).mean() for frame in reversed(frames)]
    assert np.argmin(differences) == steps
    assert min(differences) < 0.01
