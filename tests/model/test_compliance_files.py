import json
import pickle
from pathlib import Path

import pytest
from click.testing import CliRunner

from ambusim.cli.program import program
from ambusim.data import InputError, Scenario, write_scenario_file
from ambusim.model import compliance_table
from support.policy_cases import calls_at, on_both, on_fast, road


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def following(text, capacities=None, **values):
    Path("table.csv").write_text(text, encoding="utf-8")
    return road(capacities, redeploy="compliance", compliance_table="table.csv", **values)


def test_a_table_that_is_not_nested_is_followed():
    # One alone waits in z2, and two in z0 and z4. Ambulance 1 leaves z4 at minute 0, and is in z2 by 23.
    calls = calls_at((0, 0), (30, 2))
    scenario = following("Idle;Base\n1;z2\n2;z0\n2;z4\n", homes="z0,z4", calls=calls, on_scene=60)
    Path("table.csv").unlink()
    assert pickle.loads(pickle.dumps(scenario)).compliance_table == {"1": {"z2": 1}, "2": {"z0": 1, "z4": 1}}
    assert on_both(scenario).log[["ambulance", "drive"]].to_numpy().tolist() == [[0, 0], [1, 0]]


def test_the_solved_table_survives_a_csv_file_and_a_scenario_file():
    result = CliRunner().invoke(program, ["compliance", "--ambulances", "6", "--out", "table.csv", "--json"])
    solved = Scenario(preset="compliance", ambulances=6, hours=30)
    assert json.loads(result.stdout)["compliance_table"] == compliance_table(solved)
    write_scenario_file(solved.replace(compliance_table="table.csv"), "scenario.toml")
    read = Scenario.from_file("scenario.toml")
    assert read.compliance_table == compliance_table(solved)
    assert on_fast(read).log.equals(on_fast(solved).log)


def test_the_command_shows_what_each_row_adds_and_drops():
    first, second = (Scenario().region.zones[zone] for zone in Scenario().region.base_zones[:2])
    Path("table.csv").write_text(f"idle,zone,ambulances\n1,{first},1\n2,{second},2\n", encoding="utf-8")
    result = CliRunner().invoke(
        program, ["compliance", "--ambulances", "2", "--compliance-table", "table.csv"]
    )
    last = result.stdout.splitlines()[-1]
    assert "One fewer at" in result.stdout
    assert (last.count(f"({second})"), last.count(f"({first})")) == (2, 1)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,z0,1\n2,z1,2", "table.csv, row 3: zone z1 has no base"),
        ("1,z0,1\n2,z9,2", "table.csv, row 3: .*not among the zones"),
        ("1,z0,1\n2,z0,1", "table.csv places 1 ambulances when 2 are idle"),
        ("1.5,z0,1", "table.csv, row 2: .*whole number"),
        ("1,z0,1", "says nothing for 2 idle, and the fleet has 2"),
        ("1,z0,1\n2,z0,2", "with 2 idle it puts 2 in zone z0, whose base has room for 1"),
        ("1,z2,1\n2,z4,2", "with 1 idle it puts 1 in zone z2, whose base is closed"),
    ],
)
def test_a_faulty_table_says_where(rows, message):
    with pytest.raises(InputError, match=message):
        on_fast(following(f"idle,zone,ambulances\n{rows}\n", [1, 1, 2], ambulances=2, closed_bases="z2"))


@pytest.mark.parametrize("table", [{"one": "z0"}, {1: {"z0": -1}}, {}, 7, ["z0"], "missing.csv"])
def test_what_is_no_table_is_refused(table):
    with pytest.raises(InputError):
        road(compliance_table=table)
