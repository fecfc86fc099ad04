"""The Gymnasium environment for any scenario."""

import math
from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces

from blackout_gym.agents.observation import SIZES, Observation, Observer
from blackout_gym.envs.actions import DRIVING, read_action
from blackout_gym.envs.episode import Episode
from blackout_gym.errors import InputError, quote, suggest
from blackout_gym.files.catalog import NameOrPath, Overrides
from blackout_gym.pixels import Image
from blackout_gym.randomness import MAX_SEED
from blackout_gym.scenarios.setup import load_setup
from blackout_gym.sim.timing import CONTROL_RATE, STEP


class ScenarioEnv(gymnasium.Env[Observation, Any]):
    """``field``, ``robot`` and ``noise`` replace the scenario's. ``overrides`` is ``--set``."""

    metadata: dict[str, Any] = {"render_modes": ["rgb_array"], "render_fps": CONTROL_RATE}  # noqa: RUF012

    def __init__(
        self,
        scenario: NameOrPath = "stage3",
        *,
        field: NameOrPath | None = None,
        robot: NameOrPath | None = None,
        localizer: str = "default",
        noise: str | None = None,
        overrides: Overrides | None = None,
        render_mode: str | None = None,
    ) -> None:
        modes = self.metadata["render_modes"]
        if render_mode is not None and render_mode not in modes:
            hint = suggest(str(render_mode), modes)
            raise InputError(f"There is no render mode {quote(render_mode)}. {hint}")
        self.render_mode = render_mode
        setup = load_setup(scenario, overrides, field=field, robot=robot, noise=noise)
        self._episode = Episode(setup, localizer)
        self._observer = Observer(setup.field, setup.robot)
        self._is_running = False
        self.action_space = spaces.Box(-1.0, 1.0, (len(DRIVING),), np.float32)
        self.observation_space: Any = spaces.Dict(
            {key: spaces.Box(-1.0, 1.0, (size,), np.float32) for key, size in SIZES.items()}
        )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """The same ``seed`` gives the same world as in ``blackout run``."""
        super().reset(seed=seed)
        trial_seed = int(self.np_random.integers(MAX_SEED)) if seed is None else seed & MAX_SEED
        self._episode.reset(trial_seed)
        self._is_running = True
        return self._observe(), self._info()

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        self._require_reset()
        episode, drive = self._episode, self._episode.setup.robot.drive
        forward, left, turn = read_action(action, DRIVING)
        referee = episode.referee
        before = referee.score
        episode.step(
            (forward * drive.max_speed, left * drive.max_speed, turn * drive.max_turn_rate)
        )
        if before is None or referee.score is None:
            reward = -STEP * math.dist(episode.onboard.belief.pose[:2], referee.pose[:2])
        else:
            reward = referee.score - before
        is_out_of_time = referee.ending == "time"
        has_ended = referee.ending is not None and not is_out_of_time
        return self._observe(), reward, has_ended, is_out_of_time, self._info()

    def camera_frame(self) -> Image:
        """The whole frame that vision has just read parts of."""
        self._require_reset()
        return self._episode.world.camera.frame()

    def render(self) -> Any:
        return self.camera_frame() if self.render_mode else None

    def close(self) -> None:
        self._episode.world.close()

    def _require_reset(self) -> None:
        if not self._is_running:
            raise gymnasium.error.ResetNeeded("Call reset() first.")

    def _observe(self) -> Observation:
        episode = self._episode
        onboard, referee, (forward, left, turn) = episode.onboard, episode.referee, episode.travel
        return self._observer.observe(
            onboard.belief,
            onboard.detections,
            (forward / STEP, left / STEP, turn / STEP),
            referee.target,
            1.0 - referee.steps / referee.step_limit,
        )

    def _info(self) -> dict[str, Any]:
        referee, belief = self._episode.referee, self._episode.onboard.belief
        return {
            "truth": {"pose": np.array(referee.pose)},
            "belief": {
                "pose": np.array(belief.pose),
                "covariance": belief.covariance,
                "confidence": belief.confidence,
                "confidence_up_to_mirror": belief.confidence_up_to_mirror,
            },
        }


def episode_of(env: ScenarioEnv) -> Episode:
    """The trial behind an environment, for the package's own experiments."""
    return env._episode
