"""`--mcap`, for `run` and `replay`."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from blackout_gym.cli.terminal import remark
from blackout_gym.cli.watching import TrialViewer
from blackout_gym.core.errors import InputError
from blackout_gym.core.geometry import compose
from blackout_gym.envs.episode import Episode
from blackout_gym.files.output import claim
from blackout_gym.localization.belief import Prior
from blackout_gym.onboard.pipeline import Onboard
from blackout_gym.real_robot.bags.manifest import make_manifest
from blackout_gym.real_robot.bags.writer import McapWriter, Moment
from blackout_gym.real_robot.logs.columns import SENSORS
from blackout_gym.real_robot.logs.run import LoggedRun
from blackout_gym.real_robot.replay import Fed, is_mirror_possible


def claim_mcap(path: Path, count: int = 1) -> list[Path]:
    """The path for the first run, and that name with -2, -3 and so on for the others."""
    if path.suffix.lower() != ".mcap":
        raise InputError(f"--mcap {path}: the name should end in .mcap.")
    paths = [path, *(path.with_stem(f"{path.stem}-{number}") for number in range(2, count + 1))]
    claim(paths)
    return paths


@contextlib.contextmanager
def replay_writer(
    path: Path, run: LoggedRun, seed: int, prior: Prior
) -> Iterator[Callable[[Fed, Onboard], None]]:
    log, mirror = run.log, is_mirror_possible(run, prior)
    manifest = make_manifest(
        run.field, run.robot, seed, prior, rendered=run.is_rendered, mirror_possible=mirror
    )
    ages = np.nan_to_num(log.ages, nan=run.robot.camera.latency)
    truth = log.truth_of_rows(run.robot.camera.latency)

    def add(fed: Fed, onboard: Onboard) -> None:
        row, images = fed.row, [each.frame() if each else None for each in fed.images]
        odometry, true = (tuple(poses[row].tolist()) for poses in (log.odometry, truth))
        known = true if np.isfinite(true[0]) else None
        writer.add(Moment(log.times[row], ages[row], odometry, known, images, fed.sensors), onboard)

    with contextlib.closing(McapWriter(path, manifest)) as writer:
        yield add
    remark(f"Wrote {path}.")


class McapViewer(TrialViewer):
    """Also writes each trial's first robot to a file of its own."""

    def __init__(self, watch: bool, video: Path | None, paths: list[Path], lossless: bool) -> None:
        super().__init__(watch, video)
        self._paths, self._lossless, self._begun = paths, lossless, 0
        self._writer: McapWriter | None = None

    def attend(self, episode: Episode) -> None:
        super().attend(episode)
        self._episode = episode

    def on_step(self) -> None:
        episode, robot = self._episode, self._episode.robots[0]
        if self._writer is None:
            self._writer, self._odometry = self._begin(), episode.world.pose()
        else:
            self._odometry = compose(self._odometry, robot.travel)
        writer, latency = self._writer, episode.setup.robot.camera.latency
        if episode.referee.mirror_possible and not writer.manifest.mirror_possible:
            writer.manifest = writer.manifest.model_copy(update={"mirror_possible": True})
        images = [camera.frame() for camera in episode.world.renderers[0].cameras]
        reading, poses = episode.world.readings[0], (self._odometry, episode.world.pose())
        felt = [*reading.head, *reading.lean, reading.tilt, reading.lift, reading.slip]
        felt += [reading.is_penalized, robot.told.half if robot.told else 0]
        sensors = dict(zip(SENSORS, map(float, felt), strict=True))
        writer.add(Moment(episode.time, latency, *poses, images, sensors), robot.onboard)
        if episode.ending:
            self._end()
        super().on_step()

    def close(self) -> None:
        self._end()
        super().close()
        if self._begun:
            last = f" to {self._paths[self._begun - 1]}, one for each trial" * (self._begun > 1)
            remark(f"Wrote {self._paths[0]}{last}.")

    def _begin(self) -> McapWriter:
        episode, setup = self._episode, self._episode.setup
        told, mirror = episode.prior(0), bool(episode.referee.mirror_possible)
        manifest = make_manifest(
            setup.field, setup.robot, episode.seed, told, rendered=True, mirror_possible=mirror
        )
        self._begun += 1
        return McapWriter(self._paths[self._begun - 1], manifest, lossless=self._lossless)

    def _end(self) -> None:
        writer, self._writer = self._writer, None
        if writer:
            writer.close()
