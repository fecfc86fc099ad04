"""The commands and their options. Each imports its work late, so that help and errors are quick."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from blackout_gym.errors import InputError

MAX_TRIALS = 10_000

app = typer.Typer(
    help="Soccer robots that find out where they are with their own camera.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

_FIELD = typer.Option(metavar="NAME|YAML", help="The field.")
_ROBOT = typer.Option(metavar="NAME|YAML", help="The robot.")
_Localizer = Annotated[str, typer.Option(metavar="NAME|MODULE:CLASS", help="The localizer.")]
_Seed = Annotated[int, typer.Option(min=0, max=2**62, metavar="S", help="Fixes all chance.")]
_Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write results and pictures here.")]
_Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]


@app.command("list")
def list_names(json: _Json = False) -> None:
    """Show the built-in scenarios, fields, robots, localizers and agents."""
    from blackout_gym.cli.listing import show_names

    show_names(json)


@app.command()
def run(
    scenario: Annotated[str, typer.Argument(help="A name from 'blackout list', or a YAML file.")],
    trials: Annotated[
        int, typer.Option(min=1, max=MAX_TRIALS, metavar="N", help="Trial i has seed S+i.")
    ] = 3,
    seed: _Seed = 0,
    field: Annotated[str | None, _FIELD] = None,
    robot: Annotated[str | None, _ROBOT] = None,
    localizer: _Localizer = "default",
    agent: Annotated[
        str | None, typer.Option(metavar="NAME|MODULE:CLASS", help="Who drives.")
    ] = None,
    noise: Annotated[
        str | None, typer.Option(metavar="ideal|real|harsh", help="How hard the world is.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a scenario, field. or robot. key."),
    ] = None,
    workers: Annotated[
        int, typer.Option(min=1, max=60, metavar="N", help="Processes to play in.")
    ] = 1,
    out: _Out = None,
    json: _Json = False,
) -> None:
    """Play trials of a scenario and show the scores."""
    from blackout_gym.cli.run import run_trials
    from blackout_gym.experiments.trials import Job
    from blackout_gym.files.catalog import parse_override

    overrides = dict(map(parse_override, settings or ()))
    job = Job(scenario, field, robot, noise, localizer, agent, overrides)
    run_trials(job, range(seed, seed + trials), workers, out, json)


@app.command()
def replay(
    log: Annotated[Path, typer.Argument(help="A CSV file with odometry and ground truth.")],
    field: Annotated[str, _FIELD] = "ssl-lab",
    robot: Annotated[str, _ROBOT] = "ssl",
    localizer: _Localizer = "default",
    seed: _Seed = 0,
    out: _Out = None,
    json: _Json = False,
) -> None:
    """Localize from a real run's odometry, with frames rendered along its true path."""
    from blackout_gym.cli.replay import replay_log

    replay_log(log, field, robot, localizer, seed, out, json)


@app.command()
def see(
    images: Annotated[list[Path], typer.Argument(help="Frames from the robot's camera.")],
    robot: Annotated[str, _ROBOT] = "ssl",
    field: Annotated[str, _FIELD] = "ssl-b",
    out: _Out = None,
    json: _Json = False,
) -> None:
    """Find the wall's foot, lines, goal and ball in images."""
    from blackout_gym.cli.see import see_images

    see_images(images, field, robot, out, json)


@app.command()
def bench(json: _Json = False) -> None:
    """Measure speed and memory on this machine."""
    from blackout_gym.cli.bench import show_bench

    show_bench(json)


def main() -> None:
    try:
        app(prog_name="blackout")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
