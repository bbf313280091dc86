"""Files and links of format 1 keep opening, and keep their meaning. If a test here fails, mend the code."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from ambusim.batch import load_results, run
from ambusim.cli.program import program
from ambusim.data import InputError, Scenario, Site, load_region
from ambusim.viz.offer import Offer
from ambusim.viz.settings import Settings

FILES = Path(__file__).parent / "format-1"
LINK = (FILES / "link.txt").read_text(encoding="utf-8").strip()


def stored(name, **options):
    return pd.read_csv(FILES / name, encoding="utf-8-sig", **options)


def test_a_region_with_roads():
    region = load_region(FILES / "polder")
    assert (region.name, region.notes, region.estimated) == ("Polder", (), False)
    assert region.zones == ("0101", "0102", "0203", "0304") and region.zone_names[2] == "Mûnein"
    assert region.demand.tolist() == [0.4, 0.3, 0.2, 0.1]
    assert region.times.tolist() == [[0, 5, 11, 16], [5, 0, 7, 12], [11, 7, 0, 6], [13, 12, 6, 0]]
    assert region.bases == (Site("West", 0, 2), Site("East", 2))
    assert region.hospitals == (Site("Polder Hospital", 1, 1),)
    assert region.boundaries["0101"].area == pytest.approx(2710 * 2220, rel=0.01)
    scenario = Scenario(region=region)
    assert (scenario.ambulances, scenario.calls_per_hour, scenario.threshold) == (2, 0.8, 10)


def test_a_region_with_a_matrix():
    region = load_region(FILES / "islands")
    assert region.times.tolist() == [[2, 14], [11, 3]] and region.demand.tolist() == [0.75, 0.25]
    assert (region.base_zones.tolist(), region.hospital_zones.tolist()) == ([0], [1])


def test_a_typed_scenario_with_dated_calls():
    # East takes the first call and West the second. The third waits until East is done, at 08:26.
    log = run(FILES / "typed.toml", runs=1, log=True).log
    assert log["time"].tolist() == [2 * 1440 + 480 + after for after in (0, 5, 10, 240)]
    assert log["ambulance"].tolist() == [1, 0, 1, 0]
    assert log["response"].tolist() == pytest.approx([2 + 6, 2 + 16, 2 + 16, 2 + 5])
    assert log["late"].tolist() == [False, True, True, False]


@pytest.mark.parametrize("calls", [None, FILES / "logged-calls.csv"], ids=["from its seed", "from its log"])
def test_a_saved_scenario_gives_the_calls_that_it_gave(calls):
    then = stored("logged-calls.csv", dtype={"zone": str, "hospital": str})
    results = run(FILES / "saved.toml", calls=calls, log=True)
    assert results.calls == 27 and results.metrics["late_fraction"].mean == pytest.approx(2 / 27)
    for column in ("time", "ambulance", "response", "late", "transported", "on_scene", "counted"):
        assert results.log[column].tolist() == pytest.approx(then[column].tolist(), rel=1e-9), column
    assert results.log["zone"].tolist() == then["zone"].tolist()


def test_a_profile_and_a_compliance_table():
    saved = Scenario.from_file(FILES / "saved.toml")
    again = saved.replace(call_profile=FILES / "profile.csv", compliance_table=FILES / "compliance.csv")
    assert again.call_profile == pytest.approx(tuple(stored("profile.csv")["calls"]))
    assert again.compliance_table == {
        "1": {"0101": 1},
        "2": {"0101": 1, "0203": 1},
        "3": {"0101": 2, "0203": 1},
    }
    assert again.compliance_table == saved.compliance_table


@pytest.mark.parametrize(
    ("folder", "region", "calls"), [("run", None, 972), ("compare", "polder", 598), ("sweep", "polder", 598)]
)
def test_a_result_folder(folder, region, calls):
    results = load_results(FILES / folder, region=region and FILES / region)
    assert results.calls == calls and "Late" in repr(results)
    for table in ("runs", "by_zone", "by_hour"):
        now, then = getattr(results, table).reset_index(), stored(f"{folder}/{table}.csv")
        for column in ("calls", "late_fraction", "response_mean"):
            assert now[column].tolist() == pytest.approx(then[column].tolist(), nan_ok=True)


def test_a_link():
    scenario = Settings(Offer.of(Scenario())).from_link(LINK)
    assert (scenario.region.name, scenario.dispatch, scenario.eta) == ("Grid city", "mexclp", 0.4)
    assert (scenario.homes, scenario.closed_bases) == ({"E3N3": 2, "E7N7": 3}, ("E11N11",))
    assert (scenario.busy_fraction, scenario.siren_to_hospital, scenario.bays) == ("auto", True, 2)
    results = run(scenario, hours=100, runs=2)
    assert results.calls == 507 and results.metrics["response_mean"].mean == pytest.approx(10.228346)


def from_the_future(tmp_path, file, marker):
    """A copy of the files in which one claims format 2, and has a key that no version knows yet."""
    path = shutil.copytree(FILES, tmp_path / "copy") / file
    text = path.read_text(encoding="utf-8")
    path.write_text(
        text.replace(marker, marker.replace("format", "novelty") + marker.replace("1", "2")), "utf-8"
    )
    return tmp_path / "copy"


@pytest.mark.parametrize(
    ("file", "marker", "command"),
    [
        ("saved.toml", "format = 1\n", "run saved.toml"),
        ("polder/region.toml", "format = 1\n", "run --region polder"),
        ("polder/scenario.toml", "format = 1\n", "region check polder"),
        ("run/manifest.json", '"format": 1,', "run --out run"),
    ],
)
def test_a_newer_file_asks_for_an_update(tmp_path, monkeypatch, file, marker, command):
    monkeypatch.chdir(from_the_future(tmp_path, file, marker))
    result = CliRunner().invoke(program, command.split())
    assert result.exit_code == 2 and "has format 2" in result.stderr and "Update ambusim" in result.stderr


def test_a_newer_folder_or_link_asks_for_an_update(tmp_path):
    with pytest.raises(InputError, match=r"has format 2.*Update ambusim"):
        load_results(from_the_future(tmp_path, "run/manifest.json", '"format": 1,') / "run")
    with pytest.raises(InputError, match="Update ambusim"):
        Settings(Offer.of(Scenario())).from_link(LINK.replace("v=1", "v=2&novelty=1"))
