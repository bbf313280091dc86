import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from ambusim.batch import run
from ambusim.cli.program import program

QUICK = "--hours 100 --runs 3"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def tune(arguments):
    return CliRunner().invoke(program, f"tune {QUICK} {arguments}".split())


def test_json_describes_the_file_that_it_wrote():
    report = json.loads(tune("--preset dispatch --vary eta=0:1 --trials 12 --json").stdout)
    again = run(report["file"])
    assert (report["trials"], report["search_seed"], again.scenario.seed) == (12, 1, 3)
    assert report["best"] == {"eta": again.scenario.eta}
    assert report["metrics"]["late_fraction"] == again.metrics["late_fraction"].to_dict()
    change = report["metrics"]["late_fraction"]["mean"] - report["start"]["metrics"]["late_fraction"]["mean"]
    assert report["differences"]["late_fraction"]["mean"] == pytest.approx(change)


def test_an_earlier_result_is_not_overwritten():
    Path("tuned.toml").write_text("eta = 0.5", encoding="utf-8")
    shown = tune("--redeploy nearest-base --vary redeploy=nearest-base,dmexclp").stdout
    assert "clearly lower late_fraction" in shown
    assert "ambusim run tuned-2.toml" in shown
    assert Path("tuned.toml").read_text(encoding="utf-8") == "eta = 0.5"


def test_a_folder_gets_every_trial():
    assert "homes: " in tune("--vary homes --trials 8 --out best").stdout
    assert len(Path("best/trials.csv").read_text(encoding="utf-8").splitlines()) == 1 + 1 + 8
    assert run("best/tuned.toml").scenario.homes


def test_a_policy_of_ones_own_can_be_a_choice():
    Path("my.py").write_text("def last(state, zone):\n    return state.idle[-1]\n", encoding="utf-8")
    shown = tune("--vary dispatch=my.py:last").stdout
    assert "which lies outside the values that were searched" in shown
    assert "ambusim run tuned.toml --dispatch my.py:last" in shown


def test_the_smallest_fleet_is_the_first_to_reach_the_share():
    report = json.loads(tune("--smallest-fleet --on-time 80% --json").stdout)
    late = [fleet["metrics"]["late_fraction"]["mean"] for fleet in (report, report["one_fewer"])]
    assert late[0] <= 0.2 < late[1]
    assert run("tuned.toml").scenario.ambulances == report["ambulances"]


def test_no_file_is_written_when_no_fleet_will_do():
    shown = tune("--smallest-fleet --threshold 3").stdout
    assert "No fleet" in shown
    assert "more ambulances will not do" in shown
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Say what to search"),
        ("--smallest-fleet --vary eta", "Leave out --vary"),
        ("--vary eta --on-time 0.9", "belongs to --smallest-fleet"),
        ("--smallest-fleet --on-time 95", "0.95 or 95%"),
        ("--vary dispatch=closest,nearest", "no dispatch policy called nearest"),
        ("--vary eta --out file/tuned.toml", "Cannot write"),
    ],
)
def test_bad_input_exits_with_2(arguments, message):
    Path("file").touch()
    result = tune(arguments)
    assert result.exit_code == 2
    assert message in result.stderr
