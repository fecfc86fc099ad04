"""`blackout replay`."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from blackout_gym.cli.log_notes import tell_notes, tell_reading
from blackout_gym.cli.parsing import numbers_in
from blackout_gym.cli.terminal import print_json, print_table, remark, say, working
from blackout_gym.core.errors import InputError
from blackout_gym.core.extras import require
from blackout_gym.core.plugins import users_code
from blackout_gym.core.progress import progress
from blackout_gym.evaluation.paths import Paths
from blackout_gym.files.output import as_json, claim, unused_name, write_whole
from blackout_gym.files.tum import write_trajectories
from blackout_gym.localization.belief import Prior
from blackout_gym.real_robot.logs.run import Choices, LoggedRun, open_run
from blackout_gym.real_robot.replay import PLACING_RADIUS, START_RADIUS, Replayed, prior_of, replay

_RESULTS, _PLOT = "results.json", "paths.png"
_NOTABLE_LATENCY, _OFTEN_UNSURE, _TEAMS_OWN = 0.03, 0.25, "log"


def replay_log(
    path: Path,
    choices: Choices,
    methods: tuple[str, str],
    seed: int | None,
    start: str | None,
    outputs: tuple[Path | None, Path | None],
    json: bool,
) -> None:
    """``methods`` are the localizer and the detector, and ``outputs`` are --out and --mcap."""
    run, (localizer, detector), (out, mcap) = open_run(path, choices), methods, outputs
    if seed is None:
        seed = run.manifest.seed if run.manifest else 0
    prior = _prior(start, run) if start else prior_of(run, [localizer], seed)
    if out:
        claim([out / _RESULTS, out / _PLOT])
    tell_reading(run)
    told = len(run.notes)
    with (
        working(),
        _writer(mcap, run, seed, prior) as write,
        progress("frames", len(run.log.times)) as advance,
        users_code("in the replay"),
    ):
        (replayed,) = replay(
            run, [localizer], seed, prior, detector, lambda *step: (write(*step), advance())
        )
    tell_notes(run.notes[told:])
    is_blind = run.detections and not run.frames
    settings = {"log": str(path), "field": run.field.name, "robot": run.robot.name}
    settings |= {"localizer": localizer, "detector": _TEAMS_OWN if is_blind else detector}
    document = {"format": 1, **settings, "seed": seed, **_figures(run, replayed)}
    (print_json if json else _print)(document)
    if out:
        write_whole(out / _RESULTS, as_json(document).encode())
        _write_paths(run, replayed, document, out)
        remark(f"Wrote the results, a plot and TUM trajectories to {out}.")


def _writer(
    path: Path | None, run: LoggedRun, seed: int, prior: Prior
) -> AbstractContextManager[Callable[..., None]]:
    if not path:
        return nullcontext(lambda *_: None)
    require("bags")
    from blackout_gym.cli.mcap_out import claim_mcap, replay_writer

    return replay_writer(claim_mcap(path)[0], run, seed, prior)


def _prior(start: str, run: LoggedRun) -> Prior:
    x, y, *heading = numbers_in("--start", start, (2, 3), "X,Y or X,Y,DEGREES")
    if not run.field.floor_bounds.contains(x, y):
        raise InputError(f"--start: is off '{run.field.name}' ({run.field.floor_bounds}).")
    if heading:
        return Prior((x, y), PLACING_RADIUS, math.radians(heading[0]))
    return Prior((x, y), START_RADIUS)


def _figures(run: LoggedRun, replayed: Replayed) -> dict[str, Any]:
    paths, mirror = replayed.paths, replayed.up_to_mirror
    return {
        "frames": len(run.log.times),
        "missing_frames": run.frames[0].count(None) if run.frames else None,
        "rows_with_truth": int(run.log.has_truth.sum()),
        "rmse_m": paths and paths.rmse(paths.estimate, up_to_mirror=mirror),
        "odometry_rmse_m": paths and paths.rmse(paths.odometry),
        "recovery_s": paths and paths.time_to_localize(up_to_mirror=mirror),
        "mirror_possible": mirror,
        "final_pose": replayed.estimate[-1].tolist(),
        "camera": "rendered" if run.is_rendered else "real",
        "extra_latency_s": replayed.extra_latency,
        "unsure_share": replayed.unsure_share,
        "topics": run.topics or None,
        "truth_offset_s": run.truth_offset,
        "notes": run.notes,
    }


def _print(document: dict[str, Any]) -> None:
    headings = ("frames", f"{document['localizer']} RMSE (m)", "odometry RMSE (m)", "found in (s)")
    keys = ("frames", "rmse_m", "odometry_rmse_m", "recovery_s")
    print_table(headings, [[document[key] for key in keys]])
    x, y, heading = document["final_pose"]
    say(f"\nThe last pose is ({x:.3f}, {y:.3f}) m, {math.degrees(heading):.1f} degrees.")
    if document["detector"] == _TEAMS_OWN:
        say("It was localized from the team's own detections, without images.")
    elif document["missing_frames"] is None:
        say("The odometry is the robot's own. The images were rendered along its true path.")
    elif missing := document["missing_frames"]:
        say(f"{missing} rows have no image, and were taken as dropped frames.")
    if abs(late := document["extra_latency_s"]) > _NOTABLE_LATENCY:
        say(f"The frames seem {abs(late):.2f} s {'older' if late > 0 else 'newer'} than was said.")
    is_ours = document["localizer"] == "default" and document["camera"] == "real"
    if is_ours and document["unsure_share"] > _OFTEN_UNSURE:
        say(
            f"It was unsure in {100 * document['unsure_share']:.0f} % of the frames. Check the "
            "field, and the camera's pitch and height in the robot file, with `blackout see`."
        )
    if gaps := document["frames"] - document["rows_with_truth"]:
        say(f"{gaps} rows have no true pose, and do not count in the errors.")


def _write_paths(run: LoggedRun, replayed: Replayed, document: dict[str, Any], out: Path) -> None:
    from blackout_gym.evaluation.plots import plot_paths  # matplotlib is slow to import

    log, error = run.log, document["rmse_m"]
    tracks = {"estimate": replayed.estimate, "truth": log.truth, "odometry": log.odometry}
    write_trajectories(unused_name(out / "trajectories"), log.times, tracks)
    # Without a true start, odometry has no place on the field.
    odometry = log.odometry if replayed.paths else log.truth
    paths = Paths(1.0, log.truth, odometry, replayed.estimate, np.empty((0, 2)))
    title = f"{log.path.name}, {document['camera']} images"
    title += "" if error is None else f": RMSE {error:.3f} m"
    write_whole(out / _PLOT, plot_paths(run.field, [(title, paths, None)]))
