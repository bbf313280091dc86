import datetime
import errno
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ambusim.data import InputError, atomic_path, limits, read_table, table_csv, write_atomic, write_table
from ambusim.data.tables import Dialect
from support.tables import upload, workbook


def numbers(text, **options):
    return read_table(upload(text), ["zone", "value"], lone="value", **options).numbers("value").tolist()


def minutes(text):
    return read_table(upload(text), ["zone", "minutes"]).minutes("minutes").tolist()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("zone;value\na;1,5\nb;1.234\n", [1.5, 1234]),
        ("zone;value\na;1.234,5\nb;1\u00a0234,5\n", [1234.5, 1234.5]),
        ('zone,value\na,"1,234.5"\nb,"1,234"\n', [1234.5, 1234]),
        ("zone,value\na,1.234\n", [1.234]),
        ("zone;value\na;0,125\nb;1,125\n", [0.125, 1.125]),
        ("zone;value\na;1,5E+02\nb;\u22123\nc;25%\n", [150, -3, 0.25]),
        ("zone value\na   1.5\nb   2\n", [1.5, 2]),
        ("sep=|\nzone|value\na|3\n", [3]),
        ("any header\n1,5\n2,5\n", [1.5, 2.5]),
        ("1.5\n2\n", [1.5, 2]),
        ("A title\n\nwhatever\n4\n\n5\n", [4, 5]),
    ],
)
def test_numbers_in_their_spellings(text, expected):
    assert numbers(text) == expected


def test_a_number_that_can_mean_two_things_is_asked_about():
    text = "zone;value\na;1.234\n"
    with pytest.raises(InputError, match=r"row 2: value '1.234' may be 1.234 or 1234.*--decimal"):
        numbers(text)
    assert numbers(text, dialect=Dialect(decimal="comma")) == [1234]
    assert numbers(text, dialect=Dialect(decimal="point")) == [1.234]


def test_a_workbooks_own_numbers_are_never_in_doubt():
    book = workbook(Sheet=[["zone", "value"], ["a", 1.234], ["b", "1.234"]])
    assert numbers(book, dialect=Dialect(decimal="comma")) == [1.234, 1234]


def test_durations():
    assert minutes("zone,minutes\na,0:05:30\nb,25:00:00\nc,90 s\nd,2 min\n") == [5.5, 1500, 1.5, 2]
    assert minutes("zone,Travel time (s)\na,90\n") == [1.5]
    cells = [["a", datetime.time(0, 5, 30)], ["b", datetime.timedelta(hours=25)]]
    assert minutes(workbook(Sheet=[["zone", "minutes"], *cells])) == [5.5, 1500]
    with pytest.raises(InputError, match="may be h:mm or mm:ss"):
        minutes("zone,minutes\na,5:30\n")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("zone,value\n", "no rows"),
        ("zone,value\na,\n", "row 2: value has no value"),
        ("zone,value\n\na,1\nb,#DIV/0!\n", "row 4: value '#DIV/0!' is not a number"),
        ("zone,value\na,inf\n", "infinite"),
        ("zone,value\na,1_0\n", "not a number"),
        ("zone,value\na,1,5\nb,2\n", "row 2 has more cells"),
        ('zone,value\n"a,1\nb,2\nc,3\n', "row 2: a quotation mark"),
        ("zone,value,Value\na,1,2\n", "two columns"),
        ("zone,other\na,1\n", "no column for value. It has 'zone', 'other'"),
        ("minutes\nn/a\n2\n", "row 2: minutes has no value"),
        ("header\nabout 3\n2\n", "row 2: header 'about 3'"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a text file"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"\xd0\xcf\x11\xe0 old", "Save it as .xlsx"),
        ("zone,value\na,1\n".encode("utf-16")[:-1], "cut short"),
    ],
)
def test_faults_are_named(content, message):
    with pytest.raises(InputError, match=message):
        numbers(content)


def test_rows_that_hold_no_values_are_left_out_with_a_word():
    table = read_table(upload("zone,value\n-,(min)\na,1\n# checked\nb,2\nTotal,3\n"), ["zone", "value"])
    assert table.ids("zone") == ["a", "b"]
    assert [note.split(", ")[1] for note in table.findings.assumed] == [
        "row 2 was left out as a row of units.",
        "row 4 was left out as a remark.",
        "row 6 was left out as a row of totals.",
    ]


@pytest.mark.parametrize(
    ("cells", "ids"),
    [
        (["3417.0", "0123", "A1"], ["3417", "0123", "A1"]),
        (["3417,0", "3418,0"], ["3417", "3418"]),
        (["8350090.20", "8350055.00"], ["8350090.20", "8350055.00"]),
        (["1.0", "1.1"], ["1.0", "1.1"]),
        (["NA", "null"], ["NA", "null"]),
    ],
)
def test_ids_are_text(cells, ids):
    text = "zone;value\n" + "".join(f"{cell};1\n" for cell in cells)
    assert read_table(upload(text), ["zone", "value"]).ids("zone") == ids


def test_a_workbook_keeps_the_zeros_that_it_shows():
    book = workbook({"A2": "0000", "A3": "0.00"}, Sheet=[["zone"], [123], [8350090.2]])
    assert read_table(upload(book), ["zone"]).ids("zone") == ["0123", "8350090.20"]


def test_a_mangled_id_finds_its_zone_only_if_it_can_mean_no_other():
    table = read_table(upload("zone;x\n123;1\n8350090,2;1\n3.417E+03;1\na1;1\n"), ["zone", "x"])
    assert table.zones("zone", ["A1", "3417", "8350090.20", "0123"]).tolist() == [3, 2, 1, 0]
    with pytest.raises(InputError, match="row 2: zone '123' is not among the zones"):
        table.zones("zone", ["A1", "3417", "8350090.20", "0123", "00123"])


def test_the_sheet_is_found_by_its_columns_its_name_or_the_users_word(tmp_path):
    one, two = [["zone", "value"], ["a", 1]], [["zone", "value"], ["a", 2]]
    assert numbers(workbook(Notes=[["Read me"]], Data=one)) == [1]
    path = tmp_path / "book.xlsx"
    path.write_bytes(workbook(Bases=one, Ziekenhuizen=two))
    assert numbers(path.read_bytes(), topic="hospitals") == [2]
    assert read_table(f"{path}#bases", ["value"]).numbers("value").tolist() == [1]
    with pytest.raises(InputError, match="several sheets"):
        read_table(path, ["value"])


def test_a_code_page_is_said_and_can_be_chosen():
    content = "zone,name\n1,Łódź\n".encode("cp1250")
    assert "cp1252" in read_table(upload(content), ["name"]).findings.assumed[0]
    assert read_table(upload(content), ["name"], dialect=Dialect(encoding="cp1250")).text("name") == ["Łódź"]
    russian = "zone,name\n1,Центральный район\n2,Городская больница\n3,Северная станция\n".encode("cp1251")
    assert read_table(upload(russian), ["name"]).text("name")[1] == "Городская больница"


def test_other_columns_can_be_kept():
    table = read_table(upload("8,Postcode,17:00\n1,a,2\n"), ["zone"], others=True)
    assert table.columns == ["8", "zone", "17:00"]


def test_files_that_cannot_be_had(tmp_path, monkeypatch):
    for path, message in ((tmp_path / "no.csv", "There is no file"), (tmp_path, "is a folder")):
        with pytest.raises(InputError, match=message):
            read_table(path, ["zone"])
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 5)
    with pytest.raises(InputError, match="larger than the limit"):
        numbers("value\n1\n")


def test_text_that_looks_like_a_formula_is_written_as_text():
    frame = pd.DataFrame({"=head": ["=1+1", "@x", "-5", "'s-Gravenhage"], "n": [-1.5, 0, 0, 0]})
    assert table_csv(frame) == "'=head,n\n'=1+1,-1.5\n'@x,0.0\n-5,0.0\n's-Gravenhage,0.0\n"
    assert frame.iloc[0, 0] == "=1+1"


@given(
    st.lists(
        st.tuples(st.text("=+-@',;\"<b>é1", max_size=6), st.floats(-1e300, 1e300)), min_size=1, max_size=5
    )
)
def test_what_is_written_is_read_back_exactly(rows):
    frame = pd.DataFrame(rows, columns=["name", "value"])
    table = read_table(upload(table_csv(frame)), ["name", "value"])
    assert table.text("name") == frame["name"].tolist()
    np.testing.assert_array_equal(table.numbers("value"), frame["value"])


def test_a_full_disk_keeps_the_old_file(tmp_path):
    path = tmp_path / "new folder" / "é.csv"
    write_table(pd.DataFrame({"a": ["é"]}), path)
    with pytest.raises(InputError, match=r"Cannot write .*no space"), atomic_path(path) as temporary:
        temporary.write_bytes(b"half")
        raise OSError(errno.ENOSPC, "full")
    assert path.read_bytes() == "a\né\n".encode()
    assert list(path.parent.iterdir()) == [path]


def test_unwritable_places(tmp_path):
    write_atomic(tmp_path / "file", "text")
    for path in (tmp_path, Path(tmp_path, "file", "under")):
        with pytest.raises(InputError, match="Cannot write"):
            write_atomic(path, "text")
