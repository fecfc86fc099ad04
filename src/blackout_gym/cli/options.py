"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

MAX_TRIALS = 10_000

FIELD = Option(metavar="NAME|YAML", help="The field.")
ROBOT = Option(metavar="NAME|YAML", help="The robot.")
Scenario = Annotated[str, Argument(help="A name from 'blackout list', or a YAML file.")]
Trials = Annotated[int, Option(min=1, max=MAX_TRIALS, metavar="N", help="Trial i has seed S+i.")]
Seed = Annotated[int, Option(min=0, max=2**61, metavar="S", help="Fixes all chance.")]
Field = Annotated[str | None, FIELD]
Robot = Annotated[str | None, ROBOT]
Localizer = Annotated[
    str, Option(metavar="NAME|MODULE:CLASS", help="The localizer, as in mcl or mcl,particles=500.")
]
Detector = Annotated[
    str,
    Option(
        metavar="classical|cnn|ONNX|MODULE:CLASS",
        help="What reads the images: one of ours, a network of ours or YOLO's, or your own class.",
    ),
]
Frames = Annotated[Path | None, Option(metavar="DIR", help="The log's images, named by number.")]
Columns = Annotated[
    str | None, Option(metavar="YAML", help="Which of the log's columns hold what, in which units.")
]
Topics = Annotated[
    list[str] | None,
    Option("--topic", metavar="[ROLE=]NAME", help="A bag's topic, where several could be meant."),
]
Truth = Annotated[Path | None, Option(metavar="FILE", help="An SSL game log, as ground truth.")]
TruthRobot = Annotated[str | None, Option(metavar="blue:3", help="Whose poses to take from it.")]
TruthOffset = Annotated[
    float | None,
    Option(metavar="SECONDS", help="Its clock less the robot's; else found from the motion."),
]
Detections = Annotated[
    Path | None, Option(metavar="CSV", help="What your own detector found in the log's frames.")
]
RangeNoise = Annotated[
    float | None,
    Option(min=0, max=1, metavar="SHARE", help="Of your own detections' distances; else 0.02."),
]
Mcap = Annotated[
    Path | None, Option(metavar="FILE", help="Write ROS 2 messages, for Foxglove, RViz or replay.")
]
Task = Annotated[
    str | None, Option(metavar="MODULE:CLASS", help="Your own Task, played on the scenario.")
]
Agent = Annotated[str | None, Option(metavar="NAME|MODULE:CLASS|POLICY", help="Who drives.")]
Noise = Annotated[
    str | None, Option(metavar="ideal|real|harsh|match", help="How hard the world is.")
]
Settings = Annotated[
    list[str] | None,
    Option(
        "--set", metavar="KEY=VALUE", help="Change a scenario, field., robot. or localizer. key."
    ),
]
Layout = Annotated[Path | None, Option(metavar="JSON", help="A league layout: ball and robots.")]
Workers = Annotated[int, Option(min=1, max=60, metavar="N", help="Processes to play in.")]
Cluster = Annotated[str | None, Option(metavar="HOST:PORT", help="A running Ray cluster to use.")]
Video = Annotated[Path | None, Option(metavar="FILE", help="Write an MP4 or GIF.")]
Watch = Annotated[bool, Option("--watch", help="Show the trials in a window.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="Write results and pictures here.")]
Json = Annotated[bool, Option("--json", help="Print one JSON document and nothing else.")]
