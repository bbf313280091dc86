import errno
import io
import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from ambusim.cli.program import program
from ambusim.data import InputError, Region, export_region, load_region
from support.tables import BASES, CLEAN, MINUTES, TIMES, ZONES, assert_same_region, imported, write_folder


def region_command(*args):
    return CliRunner().invoke(program, ["region", *map(str, args)], catch_exceptions=False)


@pytest.fixture
def flags(tmp_path):
    """Flags that import the clean files, saved with semicolons."""
    for kind, text in CLEAN.items():
        (tmp_path / f"my {kind}.txt").write_bytes(text.replace(",", ";").encode("cp1252"))
    return [word for kind in CLEAN for word in (f"--{kind}", tmp_path / f"my {kind}.txt")]


def test_check_lists_every_problem_with_its_file_and_row(tmp_path):
    write_folder(
        tmp_path,
        zones_csv=ZONES.replace("950", "-950") + "3417,Again,52.1,5.1,5\n",
        bases_csv=BASES.replace("3418", "3419"),
        travel_times_csv=TIMES.replace("5.5", "").replace("12.25", "-1"),
    )
    result = region_command("check", tmp_path, "--json")
    problems = json.loads(result.stdout)["problems"]
    expected = [
        "zones.csv, row 5: zone '3417' is a duplicate of row 3",
        "zones.csv, row 3: population '-950' is negative",
        "bases.csv, row 3: zone '3419' is not among the zones",
        "travel_times.csv, row 4: from 3418 to 3417, '-1' is negative",
        "travel_times.csv, row 2: the time from 0123 to 3417 is missing",
    ]
    assert result.exit_code == 2
    assert all(part in problem for part, problem in zip(expected, problems, strict=True))
    assert all(problem in region_command("check", tmp_path).stderr for problem in problems)


def test_seconds_without_times_are_remarked_on():
    _, notes = imported(times=None, seconds=True)
    assert "--seconds makes no difference without --times or --edges." in notes


def test_check_warns_of_uncovered_demand_and_overload(tmp_path):
    write_folder(tmp_path)
    calm = json.loads(region_command("check", tmp_path, "--json").stdout)
    assert [calm[key] for key in ("zones", "bases", "hospitals", "covered_demand", "warnings")] == [
        3,
        2,
        1,
        1,
        [],
    ]
    result = region_command("check", tmp_path, "--threshold", 5, "--ambulances", 1, "--calls-per-hour", 3)
    assert result.exit_code == 0
    assert f"{950 / 20785:.2%} of the demand: 3417 (5.5 min)" in result.stdout
    assert "cannot carry" in result.stdout


def test_import_says_what_it_found_and_overwrites_only_when_asked(tmp_path, flags):
    out = tmp_path / "ours"
    result = region_command("import", *flags, "--out", out)
    assert "semicolons" in result.stdout and "cp1252" in result.stdout
    assert_same_region(load_region(out), imported()[0])

    (out / "mine.txt").write_bytes(b"kept")
    refused = region_command("import", *flags[:6], "--out", out)
    assert refused.exit_code == 2 and "--overwrite" in refused.stderr
    assert not load_region(out).estimated
    assert "estimated" in region_command("import", *flags[:6], "--out", out, "--overwrite").stdout
    assert load_region(out).estimated and (out / "mine.txt").exists()


def test_overwriting_keeps_a_copy_of_settings_that_it_drops(tmp_path):
    own = {"scenario.toml": "threshold = 10 # Ours\n", "region.toml": 'credit = "Us"\n'}
    write_folder(tmp_path, scenario_toml=own["scenario.toml"], region_toml=own["region.toml"])
    for again in (False, True):
        notes = " ".join(imported(homes="zone\n3418\n", out=tmp_path, overwrite=True)[1])
        assert ("with it threshold" in notes) == ("with it credit" in notes) == (not again)
        assert {name: (tmp_path / f"{name}.old").read_text(encoding="utf-8") for name in own} == own


def test_no_time_between_distant_zones_is_remarked_on():
    assert not [note for note in imported()[1] if "0 minutes" in note]
    assert "from 3417 to 3418 takes 0 minutes" in imported(times=TIMES.replace("12.5", "0"))[1][-1]


def test_tables_in_seconds_get_a_warning():
    zones = pd.read_csv(io.StringIO(ZONES), dtype={"zone": str})
    with pytest.warns(UserWarning, match="look like seconds"):
        region = Region.from_tables(zones, ["0123"], ["3417"], times=np.multiply(MINUTES, 60))
    assert "look like seconds" in region.notes[-1]


def test_import_never_replaces_its_own_input(tmp_path):
    write_folder(tmp_path)
    files = [
        word for kind in ("zones", "bases", "hospitals") for word in (f"--{kind}", tmp_path / f"{kind}.csv")
    ]
    assert (
        "would replace the original"
        in region_command("import", *files, "--out", tmp_path, "--overwrite").stderr
    )


def test_a_failed_import_leaves_nothing(tmp_path, monkeypatch):
    def full_disk(region, path):
        raise OSError(errno.ENOSPC, "full")

    with pytest.raises(InputError, match="not among the zones"):
        imported(bases="zone\n1\n", out=tmp_path / "ours")
    monkeypatch.setattr("ambusim.data.region_files.saving._write_matrix", full_disk)
    with pytest.raises(InputError, match="Cannot write"):
        imported(out=tmp_path / "ours")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "homes", ["Ambulance,Base\n0,3418\n1,0123\n2,3418\n", "zone,ambulances\n3418,2\n0123,1\n"]
)
def test_imported_homes_become_the_default(tmp_path, homes):
    imported(homes=homes, out=tmp_path)
    assert load_region(tmp_path).defaults == {"homes": {"3418": 2, "0123": 1}}


@pytest.mark.parametrize("name", ["utrecht", "two-towns"])
def test_export_gives_the_same_region(tmp_path, name):
    region = load_region(name)
    assert region_command("export", "--region", name, "--out", tmp_path / "matrix").exit_code == 0
    matrix = load_region(tmp_path / "matrix")
    assert_same_region(matrix, region)
    assert (matrix.roads, matrix.estimated, matrix.credit) == (None, region.estimated, region.credit)
    assert matrix.defaults == region.defaults
    region_command("export", "--region", name, "--out", tmp_path / "edges", "--edges")
    assert load_region(tmp_path / "edges").checksum == region.checksum


def test_formulas_stay_text_through_an_export(tmp_path):
    files = {kind: text.replace("3417", "=A1").replace("Noord", "=1+1") for kind, text in CLEAN.items()}
    region, _ = imported(**files)
    export_region(region, tmp_path)
    for path in tmp_path.glob("*.csv"):
        assert not any(cell.startswith("=") for cell in path.read_text("utf-8").replace("\n", ",").split(","))
    assert_same_region(load_region(tmp_path), region)
