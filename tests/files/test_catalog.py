import codecs

import pytest

from blackout_gym import InputError
from blackout_gym.fields.spec import FIELDS
from blackout_gym.files.catalog import parse_override
from blackout_gym.files.yaml_document import MAX_BYTES
from blackout_gym.robots.spec import ROBOTS

CLEAN = """\
length: 4.5
width: 3
goal:
  width: 0.8
  height: 0.16
  depth: 0.18
walls: {beside: 0.3, behind: 0.3, height: 0.1}
half: true
"""
SAVED_AS = {
    "upper case": CLEAN.upper(),
    "decimal commas": CLEAN.replace("4.5", "4,5").replace("0.16", "0,16"),
    "quoted numbers": CLEAN.replace("4.5", '"4.5"'),
    "exponent": CLEAN.replace("4.5", "45e-1"),
    "leading zero": CLEAN.replace("width: 3", "width: 03"),
    "yes for true": CLEAN.replace("true", "Yes"),
    "blank lines and comments": "# Our field\n\n" + CLEAN.replace("\n", "  # metres\n\n"),
    "document marks": f"---\n{CLEAN}...\n",
    "empty description": "description:\n" + CLEAN,
    "no-break spaces": CLEAN.replace(" ", "\u00a0"),
}


@pytest.fixture
def load(tmp_path):
    def load(text):
        path = tmp_path / "garage.yaml"
        path.write_text(text, encoding="utf-8")
        return FIELDS.load(path)

    return load


def test_a_users_file_gives_its_values_and_is_named_after_itself(load):
    field = load(CLEAN)
    assert (field.name, field.length, field.goal.height, field.half) == ("garage", 4.5, 0.16, True)


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_field_reads_the_same_however_it_was_typed(load, form):
    assert load(SAVED_AS[form]) == load(CLEAN)


@pytest.mark.parametrize(("catalog", "name"), [(FIELDS, "ssl-lab"), (ROBOTS, "ssl")])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le"), (b"", "cp1252")],
)
def test_a_built_in_saved_by_notepad_reads_the_same(tmp_path, catalog, name, mark, encoding):
    text = (catalog.folder / f"{name}.yaml").read_text(encoding="utf-8")
    path = tmp_path / f"{name}.yml"
    path.write_bytes(mark + text.replace("\n", "\r\n").encode(encoding))
    assert catalog.load(str(path)) == catalog.load(name)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("length", "lenght", "line 1: lenght: unknown key. Did you mean 'length'?"),
        ("  depth", "  dept", "line 6: goal.dept: unknown key. Did you mean 'depth'?"),
        ("  depth: 0.18\n", "", "line 3: goal.depth: is missing."),
        ("4.5", "", "line 1: length: has no value."),
        ("4.5", "4.5 m", "line 1: length: should be a number, not '4.5 m'."),
        ("4.5", "4500", "line 1: length: should be less than or equal to 30, not"),
        ("4.5", "-4.5", "line 1: length: should be greater than or equal to 2, not"),
        ("4.5", "nan", "line 1: length: should be a finite number"),
        ("4.5", "4,500", "line 1: length: '4,500' is ambiguous: write 4500 or 4.500."),
        ("true", "maybe", "line 8: half: should be true or false, not 'maybe'."),
        ("half: true", "defense_area: 2", "line 8: defense_area: should be a section with keys"),
        ("half: true", "defense_area: {dpth: 1}", "dpth: unknown key. Did you mean 'depth'?"),
        ("half: true", "extra_lines: 2", "line 8: extra_lines: should be a list"),
        ("half: true", "extra_lines: [[[0, 0], [1]]]", "extra_lines[0][1][1]: is missing."),
        ("half: true", "new_key: 1\nformat: 2", "line 9: format: this release reads format 1"),
        (CLEAN, "- 4.5", "a field file is a list of 'key: value' lines."),
        (CLEAN, "# nothing yet", "a field file is a list of 'key: value' lines."),
        pytest.param("true", "#" * MAX_BYTES, "larger than the limit", id="too large"),
    ],
)
def test_a_bad_file_is_refused_with_file_place_and_cause(load, old, new, message):
    with pytest.raises(InputError, match=r"garage\.yaml") as error:
        load(CLEAN.replace(old, new))
    assert message in str(error.value)


def test_built_in_names_ignore_letter_case(field):
    assert FIELDS.load("SSL-B") == field


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("ssl_lab", "There is no field 'ssl_lab'. Did you mean 'ssl-lab'?"),
        ("xyz", "There is no field 'xyz'. Choose from: "),
        ("", "There is no field ''."),
        pytest.param("x" * 5000, "There is no field 'xxx", id="too long for a path"),
        ("absent.yaml", "absent.yaml: cannot be read"),
        (3, "A field is a name or a YAML path, not 3."),
    ],
)
def test_an_unknown_source_is_refused(source, message):
    with pytest.raises(InputError) as error:
        FIELDS.load(source)
    assert message in str(error.value)


def test_overrides_change_only_their_keys_and_only_once(robot):
    changed = ROBOTS.load("ssl", {"Drive.max-speed": 1.0, "noise.pixel_noise": "5"})
    assert changed.drive == robot.drive.model_copy(update={"max_speed": 1.0})
    assert changed.noise == robot.noise.model_copy(update={"pixel_noise": 5.0})
    assert ROBOTS.load("ssl") == robot


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"gaol.width": 1}, "as overridden: gaol: unknown key. Did you mean 'goal'?"),
        ({"length": True}, "as overridden: length: should be a number, not True."),
        ({"length.x": 1}, "cannot set 'length.x': 'length' has no keys."),
    ],
)
def test_a_bad_override_is_blamed_instead_of_the_file(overrides, message):
    with pytest.raises(InputError, match=r"^field 'ssl-b'") as error:
        FIELDS.load("ssl-b", overrides)
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("a.b = 3", ("a.b", "3")), ("a=[1, 2]", ("a", ["1", "2"])), ("a=b=c", ("a", "b=c"))],
)
def test_an_override_is_a_key_and_a_yaml_value(text, expected):
    assert parse_override(text) == expected


@pytest.mark.parametrize("text", ["length", "=3"])
def test_an_override_without_key_and_value_is_refused(text):
    with pytest.raises(InputError, match="write it as key=value"):
        parse_override(text)
