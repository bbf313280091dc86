"""Small region files, and ways to save them as other programs do."""

import csv
import io

import numpy as np
import openpyxl

from ambusim.data import Upload, import_region

ZONES = """zone,name,lat,lon,population
0123,Één,52.09,5.12,7435
3417,Twee,52.12,5.05,950
3418,Drie,52.05,5.2,12400
"""
BASES = "name,zone,capacity\nNoord,0123,2\nZuid,3418,\n"
HOSPITALS = "name,zone\nSint Anna,3417\n"
TIMES = "from,0123,3417,3418\n0123,0,5.5,7.25\n3417,5.75,0,12.5\n3418,7,12.25,0\n"
MINUTES = [[0, 5.5, 7.25], [5.75, 0, 12.5], [7, 12.25, 0]]
CLEAN = {"zones": ZONES, "bases": BASES, "hospitals": HOSPITALS, "times": TIMES}
FILE_KINDS = (*CLEAN, "edges", "boundaries", "homes")


def upload(content, name="table.csv"):
    return Upload(name, content.encode() if isinstance(content, str) else content)


def imported(**changes):
    """The clean region with some of its files replaced, and the notes on it."""
    given = CLEAN | changes
    files = {
        kind: upload(given.pop(kind), f"{kind}.csv") for kind in FILE_KINDS if given.get(kind) is not None
    }
    return import_region(**given | files)


def write_folder(folder, **files):
    """The clean region as a folder. Keywords such as `region_toml` add or replace a file; None drops one."""
    folder.mkdir(exist_ok=True)
    clean = {"zones_csv": ZONES, "bases_csv": BASES, "hospitals_csv": HOSPITALS, "travel_times_csv": TIMES}
    for name, content in (clean | files).items():
        if content is not None:
            (folder / ".".join(name.rsplit("_", 1))).write_bytes(upload(content).content)
    return folder


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def delimited(rows, separator=",", newline="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO(newline="")
    csv.writer(text, delimiter=separator, lineterminator=newline, quoting=quoting).writerows(rows)
    return text.getvalue()


def workbook(formats=None, **sheets):
    """The bytes of an .xlsx file. `formats` gives cells of the first sheet a number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    for cell, number_format in (formats or {}).items():
        book.worksheets[0][cell].number_format = number_format
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def assert_same_region(one, other):
    assert (one.zones, one.zone_names) == (other.zones, other.zone_names)
    assert (one.bases, one.hospitals) == (other.bases, other.hospitals)
    for name in ("xy", "population", "times"):
        np.testing.assert_array_equal(getattr(one, name), getattr(other, name), err_msg=name)
