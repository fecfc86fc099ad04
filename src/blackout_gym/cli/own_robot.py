"""The commands for a team's own robot, logs and frames. Each imports its work late."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from blackout_gym.cli import options
from blackout_gym.cli.parsing import split_settings

_LogsField = Annotated[str | None, Option(metavar="NAME|YAML", help="A recording's, or ssl-lab.")]
_LogsRobot = Annotated[str | None, Option(metavar="NAME|YAML", help="A recording's, or ssl.")]
_Cameras = Annotated[
    Path | None, Option(metavar="CSV", help="Each frame's robot, field and camera.")
]
_Head = Annotated[
    str | None, Option(metavar="PAN,TILT", help="In degrees; left and down are positive.")
]


def replay(
    log: Annotated[Path, Argument(help="A CSV file, a ROS bag, a recording, or a dataset's run.")],
    field: _LogsField = None,
    robot: _LogsRobot = None,
    localizer: options.Localizer = "default",
    frames: options.Frames = None,
    columns: options.Columns = None,
    start: Annotated[
        str | None, Option(metavar="X,Y[,DEGREES]", help="Where the robot is told it starts.")
    ] = None,
    detector: options.Detector = "classical",
    seed: Annotated[
        int | None, Option(min=0, max=2**61, metavar="S", help="A recording's own, or 0.")
    ] = None,
    out: options.Out = None,
    json: options.Json = False,
    topics: options.Topics = None,
    truth: options.Truth = None,
    truth_robot: options.TruthRobot = None,
    truth_offset: options.TruthOffset = None,
    detections: options.Detections = None,
    range_noise: options.RangeNoise = None,
    mcap: options.Mcap = None,
) -> None:
    """Localize from a logged run: on its images, or on ones rendered along its true path."""
    from blackout_gym.cli.replay import replay_log
    from blackout_gym.real_robot.logs.run import Choices

    game = truth, truth_robot, truth_offset
    choices = Choices(field, robot, frames, columns, topics or (), *game, detections, range_noise)
    replay_log(log, choices, (localizer, detector), seed, start, (out, mcap), json)


def see(
    images: Annotated[
        list[Path], Argument(help="Frames from the robot's camera, folders or bags.")
    ],
    robot: Annotated[str | None, Option(metavar="NAME|YAML", help="ssl unless said.")] = None,
    field: Annotated[str | None, Option(metavar="NAME|YAML", help="ssl-b unless said.")] = None,
    detector: options.Detector = "classical",
    out: options.Out = None,
    json: options.Json = False,
    cameras: _Cameras = None,
    head: _Head = None,
    topics: options.Topics = None,
    every: Annotated[int, Option(min=1, metavar="N", help="Take every Nth frame of a bag.")] = 1,
) -> None:
    """Find the carpet's edge, lines, goals, robots and the ball in images."""
    from blackout_gym.cli.see import FrameChoices, see_images

    choices = FrameChoices(field, robot, detector, cameras, head, topics or (), every)
    see_images(images, choices, out, json)


def score(
    folder: Annotated[Path, Argument(help="Frames, with a labels.csv or masks.")],
    robot: Annotated[str, options.ROBOT] = "ssl",
    field: Annotated[str, options.FIELD] = "ssl-b",
    detector: options.Detector = "classical",
    labels: Annotated[list[Path] | None, Option(metavar="CSV", help="Further labels.")] = None,
    cameras: _Cameras = None,
    head: _Head = None,
    json: options.Json = False,
) -> None:
    """Count what a detector finds in labelled frames, and what it makes up."""
    from blackout_gym.cli.score import score_folder
    from blackout_gym.cli.see import FrameChoices

    score_folder(folder, FrameChoices(field, robot, detector, cameras, head), labels or [], json)


def calibrate(
    sources: Annotated[
        list[Path] | None,
        Argument(help="Camera files, a folder of marked points, logs, bags, or tables of ranges."),
    ] = None,
    pixels: Annotated[Path | None, Option(metavar="FILE", help="Marked pixels: u v.")] = None,
    points: Annotated[Path | None, Option(metavar="FILE", help="Their places: x y [z].")] = None,
    robot_at: Annotated[
        str | None, Option(metavar="X,Y,DEGREES", help="The robot among those points, in metres.")
    ] = None,
    self_calibrate: Annotated[
        bool, Option("--self-calibrate", help="Fit pitch, roll and distortion to the logs' frames.")
    ] = False,
    field: _LogsField = None,
    robot: _LogsRobot = None,
    frames: options.Frames = None,
    columns: options.Columns = None,
    survey: Annotated[
        bool, Option("--survey", help="Measure the field's length and width by the logs' frames.")
    ] = False,
    out: Annotated[
        Path | None, Option(metavar="YAML", help="robot.yaml, or field.yaml for a survey.")
    ] = None,
    json: options.Json = False,
    topics: options.Topics = None,
    truth: options.Truth = None,
    truth_robot: options.TruthRobot = None,
    truth_offset: options.TruthOffset = None,
) -> None:
    """Fit a robot file to your camera, marked points and logs, starting from --robot."""
    from blackout_gym.cli.calibrate import calibrate as fit
    from blackout_gym.cli.calibrate import sort_sources, survey_field
    from blackout_gym.real_robot.logs.run import Choices

    material = sort_sources(sources or [], pixels, points, robot_at, self_calibrate)
    choices = Choices(field, robot, frames, columns, topics or (), truth, truth_robot, truth_offset)
    (survey_field if survey else fit)(material, choices, out, json)


def tune(
    sources: Annotated[list[str], Argument(help="Scenarios, or logs and bags with ground truth.")],
    localizer: options.Localizer = "default",
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY[=LOW:HIGH]", help="What to search; else every real parameter."),
    ] = None,
    optimizer: Annotated[
        str, Option(metavar="swarm|evolution|genetic", help="Which of pymoo's to use.")
    ] = "swarm",
    budget: Annotated[int, Option(min=8, max=100_000, metavar="N", help="Settings to try.")] = 96,
    trials: Annotated[
        int, Option(min=1, max=options.MAX_TRIALS, metavar="N", help="To tune on, of each source.")
    ] = 4,
    held_out: Annotated[
        int,
        Option(min=2, max=options.MAX_TRIALS, metavar="N", help="The next seeds, to report on."),
    ] = 10,
    seed: options.Seed = 0,
    field: options.Field = None,
    robot: options.Robot = None,
    noise: options.Noise = None,
    settings: options.Settings = None,
    frames: options.Frames = None,
    columns: options.Columns = None,
    workers: options.Workers = 1,
    out: options.Out = None,
    json: options.Json = False,
    topics: options.Topics = None,
    truth: options.Truth = None,
    truth_robot: options.TruthRobot = None,
    truth_offset: options.TruthOffset = None,
    detections: options.Detections = None,
    range_noise: options.RangeNoise = None,
) -> None:
    """Search a localizer's parameters, and report them on seeds that the search has not met."""
    from blackout_gym.cli.tune import Search, make_judge
    from blackout_gym.cli.tune import tune as search_and_report
    from blackout_gym.real_robot.logs.run import Choices

    world, localizer = split_settings(settings, localizer)
    game = truth, truth_robot, truth_offset
    choices = Choices(field, robot, frames, columns, topics or (), *game, detections, range_noise)
    judge = make_judge(sources, choices, noise, world, workers)
    seeds = range(seed, seed + trials), range(seed + trials, seed + trials + held_out)
    search_and_report(Search(localizer, vary or [], optimizer, budget, *seeds), judge, out, json)


def dataset(
    images: Annotated[int, Option(min=1, max=10**6, metavar="N", help="Frames to render.")] = 1000,
    field: Annotated[str, options.FIELD] = "ssl-b",
    robot: Annotated[str, options.ROBOT] = "ssl",
    noise: Annotated[
        str, Option(metavar="ideal|real|harsh|match", help="How varied it is.")
    ] = "real",
    seed: options.Seed = 0,
    out: Annotated[Path, Option(metavar="DIR", help="A new folder.")] = Path("dataset"),
    json: options.Json = False,
    mixed: Annotated[
        bool, Option("--mixed", help="All leagues' fields, robots and cameras.")
    ] = False,
) -> None:
    """Render frames with exact boxes in COCO and YOLO form, and with masks and points."""
    from blackout_gym.cli.dataset import make_dataset

    make_dataset((field, robot, noise), range(seed, seed + images), out, json, mixed)


def train_detector(
    datasets: Annotated[
        list[Path], Argument(help="Folders that 'blackout dataset' wrote, or of labelled frames.")
    ],
    steps: Annotated[int, Option(min=1, max=10**8, metavar="N", help="Batches.")] = 6000,
    seed: options.Seed = 0,
    out: Annotated[Path, Option(metavar="ONNX", help="A new file.")] = Path("detector.onnx"),
    json: options.Json = False,
    start: Annotated[
        Path | None,
        Option(metavar="FILE", help="An earlier run's weights, or MobileNetV4-Conv-Small's."),
    ] = None,
) -> None:
    """Train the small CNN on rendered and real frames, and export it for --detector."""
    from blackout_gym.cli.dataset import train_detector as train_it

    train_it(datasets, steps, seed, start, out, json)
