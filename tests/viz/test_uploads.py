import pytest

from ambusim.batch import run
from ambusim.data import Scenario
from support.tabs import Tab

FILES = {
    "zones": b"postcode;x;y;inwoners\nA;0;0;100\nB;4000;0;300\nC;0;5000;200\n",
    "bases": b"zone\nA\n",
    "hospitals": b"zone\nB\n",
}


def upload(files, **options):
    return {
        "names": {role: f"{role}.csv" for role in files},
        "options": options,
        "files": list(files.values()),
    }


def test_an_uploaded_region_belongs_to_its_tab_and_replaces_the_last(offer, tab):
    for name in ("First", "Second"):
        tab.call("upload_region", **upload(FILES, name=name))
        assert tab.call("scene")["name"] == name
    assert set(tab.settings["regions"]) == {*offer.regions, "upload-2"}
    assert "estimates" in tab.call("scene")["note"]
    assert tab.play_to(600)[-1]["figures"]["calls"] > 0
    assert "Upload them again" in Tab(offer, tab.settings["link"]).catalogue["problem"]


def test_times_in_seconds_are_read_when_the_page_says_so(tab):
    times = b"from,A,B,C\nA,0,600,900\nB,600,0,1200\nC,900,1200,0\n"
    tab.call("upload_region", **upload(FILES | {"times": times}, seconds="seconds"))
    assert tab.scenario.region.times[0].tolist() == [0, 10, 15]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (FILES | {"bases": b"zone\nZ\n"}, "bases.csv"),
        (FILES | {"zones": bytes(range(256))}, "zones.csv"),
        (FILES | {"zones": b""}, "zones.csv"),
        ({"zones": FILES["zones"]}, "bases, hospitals"),
    ],
)
def test_bad_files_are_named_and_change_nothing(offer, tab, files, words):
    assert words in tab.refusal("upload_region", **upload(files))
    assert tab.session.settings.regions == offer.regions


def test_a_downloaded_log_replays_to_the_same_calls(offer, tab):
    tab.play_to(600)
    log = tab.call("live.call_log")
    other = Tab(offer, "seed=99")
    other.call("upload_calls", name="calls.csv", files=[log["csv"].encode()])
    other.call("live.show")
    last = other.play_to(10_000)[-1]
    assert "has ended" in last["halt"] and last["figures"]["calls"] == log["calls"]
    assert other.estimate()["metrics"]["late_fraction"] == [last["figures"]["metrics"]["late_fraction"], None]
    other.change(calls=None)
    assert other.play_to(2000)[-1]["time"] == 2000


def test_a_dated_log_starts_on_its_own_day(tab):
    log = b"time,zone\n03/01/2024 08:30,3707\n04/01/2024 09:00,3811\n"
    assert "--date-order" in tab.refusal("upload_calls", name="calls.csv", files=[log])
    tab.call("upload_calls", name="calls.csv", files=[log], date_order="day-first")
    assert tab.call("live.show")["time"] // (24 * 60) == 2  # A Wednesday.
    assert tab.call("live.next_event")["time"] == (2 * 24 + 8.5) * 60


def test_the_scenario_file_runs_the_same_scenario(tab, tmp_path):
    tab.change(preset="combined", ambulances=15, call_profile="workday", closed_bases=["3707"])
    (file := tmp_path / "scenario.toml").write_text(tab.call("scenario_file"), encoding="utf-8")
    late = tab.play_to(1440)[-1]["figures"]["metrics"]["late_fraction"]
    assert run(Scenario.from_file(file, hours=24, runs=1), jobs=1).metrics["late_fraction"].mean == late
