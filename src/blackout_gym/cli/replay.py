"""`blackout replay`."""

from pathlib import Path

from blackout_gym.cli.terminal import print_json, print_table, progress, remark, say, working
from blackout_gym.experiments.replay import replay
from blackout_gym.experiments.robot_log import read_log
from blackout_gym.fields.spec import FIELDS
from blackout_gym.files.output import as_json, claim, write_whole
from blackout_gym.plugins import users_code
from blackout_gym.robots.spec import ROBOTS

_RESULTS, _PLOT = "results.json", "paths.png"


def replay_log(
    path: Path, field_name: str, robot: str, localizer: str, seed: int, out: Path | None, json: bool
) -> None:
    field = FIELDS.load(field_name)
    log = read_log(path, field)
    if out:
        claim([out / _RESULTS, out / _PLOT])
    with working(), progress("frames", len(log.truth)) as advance, users_code("in the replay"):
        paths = replay(log, field, ROBOTS.load(robot), localizer, seed, advance)
    error, drift = paths.rmse(paths.estimate), paths.rmse(paths.odometry)
    found = paths.time_to_localize(up_to_mirror=False)
    document = {
        "format": 1,
        "log": str(path),
        "field": field.name,
        "localizer": localizer,
        "seed": seed,
        "frames": len(log.truth),
        "rmse_m": error,
        "odometry_rmse_m": drift,
        "recovery_s": found,
        "camera": "rendered",
    }
    if json:
        print_json(document)
    else:
        headings = ("frames", f"{localizer} RMSE (m)", "odometry RMSE (m)", "found in (s)")
        print_table(headings, [(len(log.truth), error, drift, found)])
        say("\nThe odometry is the robot's own. The images were rendered along its true path.")
    if out:
        from blackout_gym.experiments.plots import plot_paths  # matplotlib is slow to import

        write_whole(out / _RESULTS, as_json(document).encode())
        title = f"{path.name}, rendered images: RMSE {error:.3f} m"
        write_whole(out / _PLOT, plot_paths(field, [(title, paths, None)]))
        remark(f"Wrote {out / _RESULTS} and {out / _PLOT}.")
