"""The commands and their options. Each imports its work late, so that help and errors are quick."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from blackout_gym.cli import options
from blackout_gym.errors import InputError

app = typer.Typer(
    help="Soccer robots that find out where they are with their own camera.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.command("list")
def list_names(json: options.Json = False) -> None:
    """Show the built-in scenarios, fields, robots, localizers and agents."""
    from blackout_gym.cli.listing import show_names

    show_names(json)


@app.command()
def run(
    scenario: options.Scenario,
    trials: options.Trials = 3,
    seed: options.Seed = 0,
    field: options.Field = None,
    robot: options.Robot = None,
    localizer: options.Localizer = "default",
    agent: options.Agent = None,
    noise: options.Noise = None,
    settings: options.Settings = None,
    layout: options.Layout = None,
    workers: options.Workers = 1,
    out: options.Out = None,
    video: Annotated[Path | None, typer.Option(metavar="FILE", help="Write an MP4 or GIF.")] = None,
    watch: Annotated[bool, typer.Option("--watch", help="Show the trials in a window.")] = False,
    json: options.Json = False,
) -> None:
    """Play trials of a scenario and show the scores."""
    from blackout_gym.cli.audience import Audience
    from blackout_gym.cli.run import Run
    from blackout_gym.experiments.trials import Job

    job = Job(scenario, field, robot, noise, localizer, agent, _overrides(settings), layout)
    audience = Audience(watch, video, workers)
    Run(job, range(seed, seed + trials), out).play(workers, audience, json)


@app.command()
def play(
    scenario: options.Scenario = "stage2",
    seed: options.Seed = 0,
    field: options.Field = None,
    robot: options.Robot = None,
    localizer: options.Localizer = "default",
    noise: options.Noise = None,
    settings: options.Settings = None,
    layout: options.Layout = None,
) -> None:
    """Drive the robot by keyboard. Drag it with the mouse to kidnap it."""
    from blackout_gym.cli.play import play as play_by_hand
    from blackout_gym.experiments.trials import Job

    overrides = {"steering": "agent", "time_limit": 7200, "still_limit": None} | _overrides(
        settings
    )
    play_by_hand(Job(scenario, field, robot, noise, localizer, None, overrides, layout), seed)


@app.command()
def schema(
    kind: Annotated[str, typer.Argument(help="scenario, field or robot.")] = "scenario",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write it here.")] = None,
) -> None:
    """Print a JSON Schema, with which an editor checks and completes YAML files."""
    from blackout_gym.cli.schema import write_schema

    write_schema(kind, out)


@app.command()
def replay(
    log: Annotated[Path, typer.Argument(help="A CSV file with odometry and ground truth.")],
    field: Annotated[str, options.FIELD] = "ssl-lab",
    robot: Annotated[str, options.ROBOT] = "ssl",
    localizer: options.Localizer = "default",
    seed: options.Seed = 0,
    out: options.Out = None,
    json: options.Json = False,
) -> None:
    """Localize from a real run's odometry, with frames rendered along its true path."""
    from blackout_gym.cli.replay import replay_log

    replay_log(log, field, robot, localizer, seed, out, json)


@app.command()
def see(
    images: Annotated[list[Path], typer.Argument(help="Frames from the robot's camera.")],
    robot: Annotated[str, options.ROBOT] = "ssl",
    field: Annotated[str, options.FIELD] = "ssl-b",
    out: options.Out = None,
    json: options.Json = False,
) -> None:
    """Find the wall's foot, lines, goal and ball in images."""
    from blackout_gym.cli.see import see_images

    see_images(images, field, robot, out, json)


@app.command()
def bench(json: options.Json = False) -> None:
    """Measure speed and memory on this machine."""
    from blackout_gym.cli.bench import show_bench

    show_bench(json)


def _overrides(settings: list[str] | None) -> dict[str, Any]:
    from blackout_gym.files.catalog import parse_override

    return dict(map(parse_override, settings or ()))


def main() -> None:
    try:
        app(prog_name="blackout")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
