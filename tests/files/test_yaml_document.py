import pytest

from blackout_gym import InputError
from blackout_gym.files.yaml_document import MAX_DEPTH, MAX_VALUES, Document


def parse(text):
    return Document.parse(text, "my.yaml")


def test_scalars_stay_text_and_keys_become_plain():
    document = parse("Line-Width: 010\nname: no\nempty:\nlist: [1e3, 1:30]")
    expected = {"line_width": "010", "name": "no", "empty": None, "list": ["1e3", "1:30"]}
    assert document.data == expected


def test_an_alias_is_an_independent_copy():
    data = parse("a: &shared {x: 1}\nb: *shared").data
    data["a"]["x"] = "2"
    assert data["b"] == {"x": "1"}


@pytest.mark.parametrize(
    ("path", "place"),
    [
        (("goal", "width"), "my.yaml, line 3"),
        (("goal", "absent"), "my.yaml, line 2"),
        (("lines", 1), "my.yaml, line 6"),
        (("absent",), "my.yaml"),
    ],
)
def test_a_key_is_placed_at_its_line_or_its_sections(path, place):
    assert parse("# title\ngoal:\n  width: 1\nlines:\n  - a\n  - b").where(path) == place


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: [1, 2", "line 2: not valid YAML"),
        ("a:\n\tb: 1", "line 2: not valid YAML: a tab is used where YAML needs spaces"),
        ("a: 1\nA: 2", "line 2: 'a' is given twice"),
        ("a: 1\n---\na: 2", "line 2: not valid YAML: expected a single document"),
        ("a: *nowhere", "line 1: not valid YAML: found undefined alias"),
        ("[a, b]: 1", "line 1: a key must be a plain name"),
        ("a: !include other.yaml", "line 1: the tag '!include' is not allowed"),
        ("a: {depth: 1,8, width: 3,6}", "line 1: inside braces a comma ends the value"),
        ("a: \x7f", "not valid YAML: unacceptable character"),
        ('a: "\\UFFFFFFFF"', "not valid YAML"),
    ],
)
def test_broken_yaml_is_refused_with_file_line_and_cause(text, message):
    with pytest.raises(InputError, match=r"^my\.yaml") as error:
        parse(text)
    assert message in str(error.value)


def test_python_tags_are_refused_and_never_run(tmp_path):
    marker = tmp_path / "made"
    with pytest.raises(InputError, match=r"python/object/apply:os\.mkdir' is not allowed"):
        parse(f"a: !!python/object/apply:os.mkdir ['{marker}']")
    assert not marker.exists()


def test_nesting_up_to_the_limit_is_read():
    text = "[" * MAX_DEPTH + "]" * MAX_DEPTH
    assert str(parse(text).data) == text


@pytest.mark.parametrize(
    "text",
    ["[" * (MAX_DEPTH + 1) + "]" * (MAX_DEPTH + 1), "[" * 5000, "&loop [*loop]"],
    ids=["just over", "past Python's stack", "holds itself"],
)
def test_deeper_nesting_is_refused(text):
    with pytest.raises(InputError, match=f"nested deeper than the limit of {MAX_DEPTH}"):
        parse(text)


def test_aliases_cannot_multiply_without_bound():
    levels = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 9)}]" for n in range(1, 10)]
    with pytest.raises(InputError, match=f"more than the limit of {MAX_VALUES} values"):
        parse("\n".join(["k0: &k0 x", *levels]))
