import pytest

from blackout_gym import InputError
from blackout_gym.fields.spec import FIELDS
from blackout_gym.scenarios.setup import load_setup
from blackout_gym.scenarios.spec import SCENARIOS


@pytest.mark.parametrize("name", SCENARIOS.names())
def test_built_in_scenarios_use_real_noise(name):
    assert load_setup(name).scenario.noise == "real"


def test_a_field_is_found_beside_its_scenario(tmp_path):
    (tmp_path / "hall.yaml").write_text((FIELDS.folder / "ssl-a.yaml").read_text())
    (tmp_path / "trial.yaml").write_text("task: coordinates\nfield: hall.yaml\ntarget: [5.5, 0]\n")
    assert load_setup(tmp_path / "trial.yaml").field.length == 12


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("target: [5.5, 0]", "line 2: target: .* outside the lines of 'ssl-b'"),
        ("time_limt: 3", "line 2: time_limt: unknown key. Did you mean 'time_limit'"),
        ("time_limit: -3", "line 2: time_limit: should be greater"),
        ("field: sslb", "line 2: field: .* Did you mean 'ssl-b'"),
        ("start: {seed: [0, 0], position: [2, 0]}", "more than 0.5 m from the seed"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, line, words):
    (tmp_path / "trial.yaml").write_text(f"task: coordinates\n{line}\n")
    with pytest.raises(InputError, match=words):
        load_setup(tmp_path / "trial.yaml")
