from pathlib import Path

import pytest
from hypothesis import settings

from blackout_gym.fields.spec import FIELDS, Field
from blackout_gym.robots.spec import ROBOTS, Robot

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
def lab_data() -> Path:
    """RobôCIn's recorded runs and frames, which are not part of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data" / "lab"
    if not folder.is_dir():
        pytest.skip("the recorded lab data is not in ../shared/data/lab")
    return folder
