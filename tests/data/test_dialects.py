"""However a region's files were saved, they give the same region, or else a message."""

import csv
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ambusim.data import InputError, Scenario, read_calls, read_scenario_file
from support.tables import CLEAN, MINUTES, assert_same_region, delimited, imported, rows_of, upload, workbook


def with_commas(rows):
    return [[cell.replace(".", ",") for cell in row] for row in rows]


def typed(rows):
    """As a spreadsheet holds them: what looks like a number is one, except with a leading zero."""
    return [[float(c) if c[:1].isdigit() and c != "0123" else c for c in row] for row in rows]


FORMS = {
    "semicolons": lambda rows: delimited(rows, ";"),
    "tabs": lambda rows: delimited(rows, "\t"),
    "decimal commas": lambda rows: delimited(with_commas(rows), ";"),
    "quoted decimal commas": lambda rows: delimited(with_commas(rows)),
    "xlsx": lambda rows: workbook(Sheet=typed(rows)),
    "xlsx with a title": lambda rows: workbook(
        Sheet=[["Report"], [], *([None, *row] for row in typed(rows))]
    ),
    "byte-order mark": lambda rows: delimited(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: delimited(rows, "\t", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda rows: delimited(rows).encode("utf-16-be"),
    "cp1252": lambda rows: delimited(rows).encode("cp1252"),
    "CRLF": lambda rows: delimited(rows, newline="\r\n"),
    "CR": lambda rows: delimited(rows, newline="\r"),
    "titles": lambda rows: "Report, final; 2024\n# Source: us\n\n" + delimited(rows),
    "empty rows": lambda rows: delimited([line for row in rows for line in (row, [], [""] * len(row))]),
    "empty columns": lambda rows: delimited([["", row[0], "", *row[1:], ""] for row in rows]),
    "spaces": lambda rows: delimited([[f" {cell}\u00a0" for cell in row] for row in rows]),
    "capitals": lambda rows: delimited([[cell.upper() for cell in rows[0]], *rows[1:]]),
    "extra column": lambda rows: delimited([[*rows[0], "remark"], *([*row, "fine"] for row in rows[1:])]),
    "reversed columns": lambda rows: delimited([row[::-1] for row in rows]),
    "ids as floats": lambda rows: delimited(rows).replace("3417", "3417.0"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_region(form):
    files = {kind: FORMS[form](rows_of(text)) for kind, text in CLEAN.items()}
    assert_same_region(imported(**files)[0], imported()[0])


@pytest.mark.parametrize(
    "header",
    [
        "Postal Code,Place,Latitude,Longitude,Inhabitants",
        "pc4,plaats,breedtegraad,lengtegraad,aantal_inwoners_2021",
        "postcode,naam,lat (°),lng,inwoners",
        "id,name,y,x,demand",
    ],
)
def test_usual_column_names(header):
    zones = "\n".join([header, *CLEAN["zones"].splitlines()[1:]])
    assert_same_region(imported(zones=zones)[0], imported()[0])


@pytest.mark.parametrize(
    "bases",
    [
        "Where they wait\n3418\n123\n",
        "3418\n0123\n",
        "Overview\nBase Locations\n3418\n0123\n",
        "Base Locations,Remarks\n3418,new\n0123,old\n",
        "lat,lon\n52.051,5.201\n52.089,5.121\n",
        "zone,lat,lon\n3418,,\n,52.089,5.121\n",
    ],
)
def test_lists_of_sites(bases):
    assert imported(bases=bases)[0].base_zones.tolist() == [2, 0]


@pytest.mark.parametrize(
    "times",
    [
        ",3418,0123,3417\n3417,12.5,5.75,0\n3418,0,7,12.25\n0123,7.25,0,5.5\n",
        "0123,3417,3418\n0123,0,5.5,7.25\n3417,5.75,0,12.5\n3418,7,12.25,0\n",
        "from,123,3417,3418\n123,,0:05:30,0:07:15\n3417,0:05:45,,0:12:30\n3418,0:07:00,0:12:15,\n",
        "van;naar;seconden\n0123;3417;330\n0123;3418;435\n3417;0123;345\n3417;3418;750\n3418;0123;420\n3418;3417;735",
        "from,0123,3417,3418,9\n0123,0,5.5,7.25,1\n3417,5.75,0,12.5,1\n3418,7,12.25,0,1\n9,1,1,1,0\n",
    ],
)
def test_times_are_matched_by_their_labels(times):
    assert imported(times=times)[0].times.tolist() == MINUTES


def test_times_that_look_like_seconds_need_the_flag():
    times = "from,0123,3417,3418\n0123,0,330,435\n3417,345,0,750\n3418,420,735,0\n"
    with pytest.raises(InputError, match=r"look like seconds.*--seconds"):
        imported(times=times)
    assert imported(times=times, seconds=True)[0].times.tolist() == MINUTES
    assert imported(times=times, seconds=False)[0].times[0, 1] == 330


def test_half_a_matrix_is_mirrored_with_a_word():
    region, _ = imported(times="from,0123,3417,3418\n0123,0,,\n3417,5,0,\n3418,7,12,0\n")
    assert region.times.tolist() == [[0, 5, 7], [5, 0, 12], [7, 12, 0]]
    assert "one direction" in region.notes[0]


def test_metres_kilometres_and_shares():
    zones = "zone,x,y,share\n0123,1.5,2,0.33\n3417,4,2,0.33\n3418,9,7.5,0.33\n"
    with pytest.raises(InputError, match="--coordinates"):
        imported(zones=zones, times=None)
    region, notes = imported(zones=zones, times=None, coordinates="km", hospitals="x,y\n4.1,2\n")
    assert region.xy.tolist() == [[1500, 2000], [4000, 2000], [9000, 7500]]
    assert region.hospital_zones.tolist() == [1]
    assert region.demand == pytest.approx([1 / 3] * 3)
    assert any("0.9900" in note for note in notes)


def test_degrees_with_three_decimals_show_the_decimal_mark():
    region, _ = imported(
        zones="zone;lat;lon;pop\n0123;52,090;5,120;7.435\n3417;52,120;5,050;950\n3418;52,050;5,200;1"
    )
    assert region.latlon[0].tolist() == [52.09, 5.12]
    assert region.population.tolist() == [7435, 950, 1]


def test_a_population_with_thousands_points_is_asked_about():
    zones = CLEAN["zones"].replace("7435", "7.435").replace("12400", "12.400")
    with pytest.raises(InputError, match="may mean 7435"):
        imported(zones=zones)
    assert imported(zones=zones, decimal="comma")[0].population.tolist() == [7435, 950, 12400]
    with pytest.raises(InputError, match="may mean 7435"):
        imported(zones=zones.replace("950", "85"))


IDS = st.sampled_from(["{:04d}", "83500{}.20", "Z {}", "é{}"])
NAMES = st.text("abÉë=+<>,;'\"", min_size=1, max_size=6).map(lambda name: f"x{name}")


@st.composite
def saved(draw, rows, free_rows):
    """Rows of text and floats, saved in a random way."""
    header, *rest = rows
    order = draw(st.permutations(range(len(header))) if not free_rows else st.just(None))
    order = order or [0, *draw(st.permutations(range(1, len(header))))]
    rows = [
        [row[at] for at in order] for row in [header, *(draw(st.permutations(rest)) if free_rows else rest)]
    ]
    rows.insert(draw(st.integers(1, len(rows))), [])
    rows = [["Our data"], []] * draw(st.booleans()) + rows
    separator = draw(st.sampled_from([",", ";", "\t", "xlsx"]))
    if separator == "xlsx":
        return workbook(Sheet=rows)
    mark, pad = draw(st.sampled_from(".,")), draw(st.sampled_from(["", " "]))
    rows = [[(c if isinstance(c, str) else f"{c:.4f}".replace(".", mark)) + pad for c in row] for row in rows]
    newline, quoting = draw(st.sampled_from(["\n", "\r\n", "\r"])), draw(st.sampled_from([0, csv.QUOTE_ALL]))
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return delimited(rows, separator, newline, quoting).encode(encoding)


@settings(max_examples=40)
@given(st.data(), IDS, st.lists(NAMES, min_size=2, max_size=6), st.integers(0, 10**6))
def test_a_random_region_in_random_dialects(data, pattern, names, seed):
    rng, size = np.random.default_rng(seed), len(names)
    ids = [pattern.format(number) for number in rng.permutation(90)[:size] + 10]
    latlon = (np.array([52, 5]) + rng.uniform(0, 0.2, (size, 2))).round(4)
    people, times = rng.uniform(1, 9000, size).round(1), rng.uniform(1, 30, (size, size)).round(3)
    zones = [["Postcode", "naam", "lat", "lng", "inwoners"]]
    zones += [list(row) for row in zip(ids, names, *latlon.T.tolist(), people.tolist(), strict=True)]
    matrix = [["from", *ids], *([zone, *row] for zone, row in zip(ids, times.tolist(), strict=True))]
    region, _ = imported(
        zones=data.draw(saved(zones, free_rows=False)),
        bases=data.draw(saved([["Standplaatsen"], *([zone] for zone in ids[::-1])], free_rows=False)),
        hospitals=data.draw(saved([["name", "zone"], [names[0], ids[1]]], free_rows=False)),
        times=data.draw(saved(matrix, free_rows=True)),
        encoding="cp1252",
    )
    assert (list(region.zones), list(region.zone_names)) == (ids, names)
    assert region.base_zones.tolist() == list(range(size))[::-1]
    assert [(site.name, site.zone) for site in region.hospitals] == [(names[0], 1)]
    for read, written in ((region.latlon, latlon), (region.population, people), (region.times, times)):
        np.testing.assert_array_equal(read, written)


SAMPLES = {kind: text.encode() for kind, text in CLEAN.items()} | {
    "edges": b"from,to,minutes,oneway\n0123,3417,5.5,0\n3417,3418,2,0\n3418,0123,1,1\n",
    "pairs": b"from,to,minutes\n0123,3417,5.5\n3417,3418,2\n3418,0123,1\n",
    "points": b"name,lat,lon\nA,52.09,5.12\n",
    "workbook": workbook(Sheet=rows_of(CLEAN["zones"])),
    "boundaries": b'{"features":[{"properties":{"zone":"3417"},"geometry":{"type":"Polygon",'
    b'"coordinates":[[[5.05,52.12],[5.06,52.12],[5.05,52.13],[5.05,52.12]]]}}]}',
    "dates": b"time,zone,on_scene\n31/01/2024 8:15 PM,3417,12\n2024-02-01T10:00:00,0123,0:05:00\n",
    "log": b"run,call,time,zone,transported,counted\n0,0,1.5,3417,1,0\n0,1,70,0123,0,1\n1,0,80,3418,1,1\n",
    "scenario": b'theta = 0.5\nhomes = {0123 = 1}\nclosed_bases = [3418]\nruns = 3\npreset = "dynamic"\n',
}
PIECES = [
    b"",
    b",",
    b";",
    b"\t",
    b"\n",
    b'"',
    b"-",
    b".",
    b":",
    b"0",
    b"9" * 25,
    b"e99",
    b"\0",
    b"\xff",
    b"[",
    b" ",
]


@settings(max_examples=300)
@given(
    st.sampled_from(list(SAMPLES)),
    st.lists(
        st.tuples(st.integers(0, 10**4), st.sampled_from([0, 1, 1, 5, 30, 10**4]), st.sampled_from(PIECES)),
        max_size=3,
    ),
)
def test_damaged_files_give_a_message_or_a_sound_result(kind, damage):
    content = SAMPLES[kind]
    for place, length, piece in damage:
        start = place % (len(content) + 1)
        content = content[:start] + piece + content[start + length :]
    with suppress(InputError):
        if kind in ("dates", "log"):
            assert read_calls(upload(content), imported()[0]).table["time"].between(0, 1e9).all()
        elif kind == "scenario":
            assert Scenario(read_scenario_file(upload(content)), region=imported()[0]).ambulances > 0
        else:
            name = {"pairs": "times", "points": "bases", "workbook": "zones"}.get(kind, kind)
            region, _ = imported(**({"times": None} if kind == "edges" else {}), **{name: content})
            assert (
                np.isfinite(region.xy).all() and np.isfinite(region.times).all() and region.times.min() >= 0
            )
            assert region.demand.sum() == pytest.approx(1)
            assert min(*region.base_zones, *region.hospital_zones) >= 0
