import codecs

import pytest

from blackout_gym import InputError
from blackout_gym.files.text import read_bytes, read_text

TEXT = "name: RobôCIn\nlength: 9\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "saved.txt"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_common_encodings_and_line_ends_give_the_same_text(path, encoding, line_end):
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(path, 1000) == TEXT


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file(path):
    path.write_bytes(TEXT.encode() + "# 17°".encode("cp1252"))
    assert read_text(path, 1000) == TEXT + "# 17°"


def test_characters_pasted_from_a_document_become_plain(path):
    path.write_text("x:\u00a0\u22121\u200b", encoding="utf-8")
    assert read_text(path, 1000) == "x: -1"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        (TEXT.encode("utf-16")[:-1], "broken UTF-16 text; is it cut off"),
        (b"x" * 1001, "larger than the limit"),
    ],
    ids=["empty", "binary", "cut off", "too large"],
)
def test_what_is_not_text_is_refused(path, content, cause):
    path.write_bytes(content)
    with pytest.raises(InputError, match=rf"saved\.txt: {cause}"):
        read_text(path, 1000)


def test_a_byte_order_mark_does_not_make_a_stray_byte_fatal(path):
    path.write_bytes(codecs.BOM_UTF8 + "# 17°\n".encode("cp1252"))
    assert read_text(path, 1000) == "# 17°\n"


def test_a_file_of_exactly_the_limit_is_read(path):
    path.write_bytes(b"x" * 1000)
    assert read_bytes(path, 1000) == b"x" * 1000


@pytest.mark.parametrize("name", ["absent.txt", "."])
def test_a_missing_file_or_a_folder_cannot_be_read(tmp_path, name):
    with pytest.raises(InputError, match="cannot be read") as error:
        read_bytes(tmp_path / name, 1000)
    assert str(tmp_path / name) in str(error.value)
