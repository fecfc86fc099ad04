import json
import os
import sys
import textwrap
import uuid
from pathlib import Path

import pytest
from hypothesis import settings

from blackout_gym.cli.app import main
from blackout_gym.evaluation.recording import Recording
from blackout_gym.evaluation.trials import Job, Player
from blackout_gym.fields.spec import FIELDS, Field
from blackout_gym.robots.spec import ROBOTS, Robot

os.environ["SDL_VIDEODRIVER"] = "dummy"

# No deadline, because a kernel's first call may compile it.
settings.register_profile("quick", max_examples=50, derandomize=True, database=None, deadline=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def field() -> Field:
    return FIELDS.load("ssl-b")


@pytest.fixture(scope="session")
def lab() -> Field:
    return FIELDS.load("ssl-lab")


@pytest.fixture(scope="session")
def robot() -> Robot:
    return ROBOTS.load("ssl")


@pytest.fixture(scope="session")
def halls() -> Path:
    """Other teams' frames, which are not part of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data" / "halls"
    if not folder.is_dir():
        pytest.skip("the frames of other halls are not in ../shared/data/halls")
    return folder


@pytest.fixture(scope="session")
def lab_data() -> Path:
    """RobôCIn's recorded runs and frames, which are not part of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data" / "lab"
    if not folder.is_dir():
        pytest.skip("the recorded lab data is not in ../shared/data/lab")
    return folder


@pytest.fixture
def blackout(capsys, monkeypatch, tmp_path):
    """Runs the command in this process, in an empty folder. Gives (status, stdout, stderr)."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["blackout", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def replay(blackout):
    def run(*arguments):
        status, output, error = blackout("replay", *arguments, "--json")
        assert status == 0, error
        return json.loads(output)

    return run


@pytest.fixture
def users_module(tmp_path, monkeypatch):
    """Writes a module into the working folder, under a name that no other test uses."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def write(source):
        name = f"team_{uuid.uuid4().hex}"
        (tmp_path / f"{name}.py").write_text(textwrap.dedent(source))
        return name

    return write


@pytest.fixture(scope="session")
def recording(tmp_path_factory) -> Path:
    """Six seconds on the lab's field, as `run --record` keeps them."""
    folder = tmp_path_factory.mktemp("recordings")
    overrides = {"time_limit": 6, "obstacles": []}
    Player(
        Job("tracking", "ssl-lab", overrides=overrides, recording=Recording(folder, False))
    ).play(0)
    return folder / "seed-0"
