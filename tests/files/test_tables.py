import codecs

import numpy as np
import pytest

from blackout_gym import InputError
from blackout_gym.files import tables
from blackout_gym.files.tables import read_columns

CLEAN = "FRAME NR,NOTE,ODOMETRY X\n1,start,0.25\n2,,-1.125\n3,end,1e-3\n"
NAMES = ["ODOMETRY X", "FRAME NR"]
VALUES = [[0.25, 1], [-1.125, 2], [0.001, 3]]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")

SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "no last newline": CLEAN.rstrip(),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "decimal commas with tabs": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": 'FRAME NR,ODOMETRY X\n1,"0,25"\n2,"-1,125"\n3,"0,001"\n',
    "lower case": CLEAN.lower(),
    "underscores": CLEAN.replace(" ", "_"),
    "spaces": CLEAN.replace(",", " , "),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "title": "Run 3, Recife\n\n" + CLEAN,
    "title in a code page": ("RobôCIn\n" + CLEAN).encode("cp1252"),
    "excel's sep line": "sep=;\n" + EUROPEAN,
    "numpy's header": "# " + CLEAN,
    "comments": CLEAN + "# battery low\n#4,,0.5\n",
    "repeated header": CLEAN.replace("3,end", "FRAME NR,NOTE,ODOMETRY X\n3,end"),
    "pandas's index": ",FRAME NR,ODOMETRY X\n0,1,0.25\n1,2,-1.125\n2,3,0.001\n",
    "quoted comma": CLEAN.replace("start", '"start, slowly"'),
    "a row of units": CLEAN.replace("1,start", "-,text,[m]\n1,start"),
    "a row without units": CLEAN.replace("1,start", "-,,-\n1,start"),
    "a name twice over one column": CLEAN.replace("NOTE", "NOTE,NOTE"),
    "a column twice": "FRAME NR,ODOMETRY X,FRAME NR\n1,0.25,1\n2,-1.125,2\n3,1e-3,3\n",
    "typographic minus": CLEAN.replace("-1.1", "\u22121.1"),
}


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "run.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_columns(path, NAMES)

    return read


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_reads_the_same_however_it_was_saved(read, form):
    assert read(SAVED_AS[form])[0].tolist() == VALUES


def test_rows_keep_their_line_in_the_file(read):
    assert read("Title\nFRAME NR,ODOMETRY X\n1,0.5\n\n2,0.5\n")[1] == [3, 5]


def test_three_decimals_after_a_comma_are_plain_between_semicolons(read):
    assert read("FRAME NR;ODOMETRY X\n1;1,125\n")[0].tolist() == [[1.125, 1]]


@pytest.mark.parametrize("cell", ["-4,346.7", "-4.346,7", "-4 346,7", "-4'346.7"])
def test_grouped_thousands_with_decimals_have_one_reading(read, cell):
    assert read(f"FRAME NR;ODOMETRY X\n1;{cell}\n")[0].tolist() == [[-4346.7, 1]]


@pytest.mark.parametrize(
    ("content", "line", "cell"),
    [
        ('FRAME NR,ODOMETRY X\n999,0.5\n"1,000",0.5\n', 3, "1,000"),
        ("FRAME NR\tODOMETRY X\n1,000\t2\n", 2, "1,000"),
        ("FRAME NR;ODOMETRY X\n1,000;0.5\n", 2, "1,000"),
        ("FRAME NR;ODOMETRY X\n999;0,5\n1.000;0,5\n", 3, "1.000"),
        ("FRAME NR;ODOMETRY X\n1.000;4.346,7\n", 2, "1.000"),
    ],
)
def test_a_possible_thousands_separator_is_not_guessed(read, content, line, cell):
    with pytest.raises(InputError, match=f"line {line}, column 'FRAME NR': '{cell}' is ambiguous"):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("0.25", "far"), "line 2, column 'ODOMETRY X': 'far' is not a finite"),
        (CLEAN.replace("0.25", "NaN"), "line 2, column 'ODOMETRY X': 'NaN' is not a finite"),
        (CLEAN.replace("0.25", "1e999"), "line 2, column 'ODOMETRY X': '1e999' is not a finite"),
        (CLEAN.replace("0.25", ""), "line 2, column 'ODOMETRY X': the value is missing"),
        (CLEAN.replace("2,,", "#N/A,,"), "line 3, column 'FRAME NR': '#N/A' is not a finite"),
        (CLEAN.replace("2,,", "#DIV/0!,,"), "line 3, column 'FRAME NR': '#DIV/0!' is not a"),
        (CLEAN + "4,cut", "line 5, column 'ODOMETRY X': the value is missing"),
        (CLEAN.replace(".", ","), "line 2: 4 values under 3 columns. Decimal commas need semi"),
        (CLEAN.replace("ODOMETRY", "ODOMETY"), "no column 'ODOMETRY X'. Did you mean 'odomety x'?"),
        (CLEAN.replace("NOTE", "frame_nr"), "line 1: the column 'FRAME NR' is there twice"),
        (CLEAN.replace("X\n", "X,NOTE\n"), "line 1: the column 'note' is there twice, and 4 names"),
        (CLEAN.replace("1,start", ",,mm\n1,start"), "units has 'mm' under 'ODOMETRY X'"),
        ("1,2\n3,4\n", "It needs the columns ODOMETRY X, FRAME NR"),
        ("FRAME NR,ODOMETRY X\n\n", "no rows of data under the header"),
        ("", "the file is empty"),
        (b"PK\x03\x04\x14\x00\x06\x00", "not a text file"),
        pytest.param(CLEAN + "x" * 200_000, "line 5: not valid CSV", id="endless cell"),
    ],
)
def test_a_bad_table_is_refused_with_file_place_and_cause(read, content, message):
    with pytest.raises(InputError, match=r"run\.csv") as error:
        read(content)
    assert message in str(error.value)


def test_another_needed_column_is_not_offered_for_a_missing_one(tmp_path):
    path = tmp_path / "run.csv"
    path.write_text("ODOMETRY X\n1\n")
    with pytest.raises(InputError, match=r"no column 'ODOMETRY Y'\.$"):
        read_columns(path, ["ODOMETRY X", "ODOMETRY Y"])


def test_an_oversized_table_is_refused(read, monkeypatch):
    monkeypatch.setattr(tables, "MAX_BYTES", len(CLEAN) - 1)
    with pytest.raises(InputError, match="larger than the limit"):
        read(CLEAN)


def test_a_recorded_run_reads_as_numpy_reads_it(lab_data):
    path = lab_data / "runs" / "igs_03.csv"
    expected = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(8, 0))
    np.testing.assert_array_equal(read_columns(path, NAMES)[0], expected)
