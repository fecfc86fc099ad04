"""All that a team has brought, turned into changes to a robot file."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from blackout_gym.core.errors import InputError
from blackout_gym.core.geometry import Pose, relative
from blackout_gym.files.images import read_image
from blackout_gym.localization.self_calibration import self_calibrate
from blackout_gym.real_robot.calibration import drift, ranges
from blackout_gym.real_robot.calibration.camera_files import read_lens
from blackout_gym.real_robot.calibration.filter_runs import run_filters
from blackout_gym.real_robot.calibration.mounting import read_marks, solve_mounting
from blackout_gym.real_robot.calibration.sightings import frames_of
from blackout_gym.real_robot.logs.run import Choices, LoggedRun, open_run
from blackout_gym.robots.noise import Noise
from blackout_gym.robots.spec import MAX_LATENCY, ROBOTS

_VAGUEST_LATENCY = 0.01
_LEAST_CAMERA_ANGLE_DEG, _DIGITS = 0.1, 5


@dataclass
class Material:
    lens: Path | None = None
    image: Path | None = None
    """Of the lens's size, which a bare matrix does not tell."""
    pixels: Path | None = None
    points: Path | None = None
    robot_at: Pose | None = None
    logs: list[Path] = field(default_factory=list)
    range_tables: list[Path] = field(default_factory=list)
    self_calibrates: bool = False


class Calibration:
    """``robot`` is the result, ``changes`` its new keys, and ``notes`` what a user should know."""

    def __init__(self, material: Material, choices: Choices) -> None:
        self.runs = runs = [open_run(path, choices) for path in material.logs]
        self._base = choices.robot or (runs[0].robot_source if runs else "ssl")
        self.robot = ROBOTS.load(self._base)
        self.changes: dict[str, Any] = {}
        self.notes: list[str] = []
        self.mounting: dict[str, Any] | None = None
        if runs and runs[0].lenses:
            self.changes |= runs[0].lenses
            self.robot = ROBOTS.load(self._base, self.changes)
        if material.lens:
            self._take_lens(material.lens, material.image)
        if material.pixels and material.points:
            self._take_marks(material.pixels, material.points, material.robot_at)
        tables = [ranges.read_ranges(path) for path in material.range_tables]
        filmed = [run for run in runs if run.frames]
        self._fit_latency(filmed)
        if material.self_calibrates:
            self._calibrate_by_lines(filmed)
        if filmed and not any(run.log.has_truth.any() for run in runs):
            self.notes.append("Without ground truth, odometry's and the ranges' noise stay.")
            filmed = []
        elif runs and (not material.self_calibrates or _has_driven(runs)):
            self._fit_odometry(runs)
        self._fit_ranges(filmed, tables, material.self_calibrates)

    def _change(self, section: str, values: Mapping[str, Any], source: object) -> None:
        # A rational lens's large coefficients nearly cancel, so they keep all their digits.
        rounded = {
            key: value if key.startswith("distortion") else np.round(value, _DIGITS).tolist()
            for key, value in values.items()
        }
        self.changes |= {f"{section}.{key}": value for key, value in rounded.items()}
        try:
            self.robot = ROBOTS.load(self._base, self.changes)
        except InputError as error:
            cause = str(error).partition("as overridden: ")[2] or error
            raise InputError(f"{source}: gives no sound robot: {cause}") from None

    def _take_lens(self, path: Path, image: Path | None) -> None:
        lens = read_lens(path)
        if "width" not in lens and image:
            lens["height"], lens["width"], _ = read_image(image).shape
        elif "width" not in lens:
            camera = self.robot.camera
            self.notes.append(
                f"{path} has no image size, so {camera.width} x {camera.height} stays."
            )
        self._change("camera", lens, path)

    def _take_marks(self, pixels: Path, points: Path, robot_at: Pose | None) -> None:
        camera = self.robot.camera
        found = solve_mounting(camera, *read_marks(pixels, points, camera), str(points))
        yaw, pitch, roll = map(math.degrees, found[3:6])
        self.mounting = {"position_m": found[:3], "yaw_deg": yaw, "pitch_deg": pitch}
        self.mounting |= {"roll_deg": roll, "reprojection_error_px": found.error}
        forward, left, turn = *camera.position[:2], math.radians(camera.yaw_deg)
        if robot_at:
            forward, left, turn = relative(robot_at, (found.x, found.y, found.yaw))
        else:
            self.notes.append(
                "Without --robot-at, the camera keeps its place and yaw on the robot."
            )
        angles = {"yaw_deg": math.degrees(turn), "pitch_deg": pitch, "roll_deg": roll}
        self._change("camera", {"position": (forward, left, found.z), **angles}, points)

    def _fit_latency(self, runs: list[LoggedRun]) -> None:
        """It shows when the robot starts or stops turning, so it needs no ground truth."""
        unstamped = [run for run in runs if _lacks_stamps(run) and _has_moved(run)]
        found = [run_filters(run, self.robot, [run.field])[0] for run in unstamped]
        known = [each for each in found if each.deviations[-1] < _VAGUEST_LATENCY]
        if not known:
            self.notes += ["The logs do not show the camera's latency, so it stays."] * bool(found)
            return
        weights = [each.deviations[-1] ** -2 for each in known]
        extra = np.average([each.values[-1] for each in known], weights=weights)
        latency = round(min(max(self.robot.camera.latency + extra, 0.0), MAX_LATENCY), 3)
        if self.robot.lower_camera:
            self.changes["lower_camera.latency"] = latency
        self._change("camera", {"latency": latency}, unstamped[0].log.path)

    def _calibrate_by_lines(self, runs: list[LoggedRun]) -> None:
        if not runs:
            raise InputError("--self-calibrate needs a log with frames and ground truth.")
        frames = [frame for run in runs for frame in frames_of(run, self.robot)]
        camera = self_calibrate(frames, runs[0].field, self.robot.camera)
        keys = {"pitch_deg", "roll_deg", "yaw_deg", "distortion"}
        values, (k1, *others) = camera.model_dump(include=keys), camera.distortion
        if k1 != self.robot.camera.distortion[0]:
            values["distortion"] = [round(k1, _DIGITS), *others]
        else:
            del values["distortion"]
        self._change("camera", values, runs[0].log.path)

    def _fit_odometry(self, runs: list[LoggedRun]) -> None:
        windows, source = [drift.windows_of(run.log) for run in runs], runs[0].log.path
        self._change("measured.motion", drift.motion_model(windows), source)
        self._change_noise(drift.noise_figures(windows, self._base, bool(self.robot.gait)), source)

    def _fit_ranges(
        self, runs: list[LoggedRun], tables: list[ranges.Ranges], is_corrected: bool
    ) -> None:
        posts = []
        for run in runs:
            frames = frames_of(run, self.robot)
            tables.append(ranges.ranges_to_boundary(frames, run.field))
            posts.append(ranges.ranges_to_posts(frames, run.field))
        tables = [table for table in tables if len(table.true) >= ranges.FEWEST_RANGES]
        if has_posts := sum(len(each.true) for each in posts) >= ranges.FEWEST_RANGES:
            self.notes.append("The ranges are fitted to goal posts.")
        if has_posts or tables:
            self._change(
                "measured.ranges", ranges.range_model(posts if has_posts else tables), "ranges"
            )
        else:
            self.notes += ["No frames or ranges, so range noise stays."] * (
                "noise.gyro_scale" in self.changes
            )
        if tables and not is_corrected:
            errors = [table.pitch_error(self.robot.camera.position[2]) for table in tables]
            angle = max(math.degrees(np.sqrt(np.mean(np.square(errors)))), _LEAST_CAMERA_ANGLE_DEG)
            self._change_noise({"camera_angle_deg": angle}, "ranges")

    def _change_noise(self, figures: dict[str, float], source: object) -> None:
        for key, value in figures.items():
            most = next(
                limit.le for limit in Noise.model_fields[key].metadata if hasattr(limit, "le")
            )
            figures[key] = min(max(value, 0.0), most)
            if abs(figures[key] - value) > 0.01:
                self.notes.append(
                    f"noise.{key} came to {value:.3g}; the simulator takes 0 to {most:g}."
                )
        self._change("noise", figures, source)


def _lacks_stamps(run: LoggedRun) -> bool:
    """A bag, too, says when its images were taken, and not when they arrived."""
    return bool(np.isnan(run.log.ages).all()) and not run.topics


def _has_moved(run: LoggedRun) -> bool:
    return bool(np.ptp(run.log.odometry, axis=0).max() > 0.3)


def _has_driven(runs: list[LoggedRun]) -> bool:
    return all(np.ptp(run.log.odometry[:, :2], axis=0).max() > 1.0 for run in runs)
