import pytest

from ambusim.data import InputError, Scenario, read_scenario_file, scenario_toml, write_scenario_file
from support.tables import imported, upload, write_folder


def read(content):
    return read_scenario_file(upload(content, "mine.toml"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_spellings(encoding, newline):
    lines = ["# Eén", "format = 1", "calls-per-hour\u00a0= 8.5", "Warm_Up = 2", "preset = “dynamic”"]
    expected = {"calls_per_hour": 8.5, "warm_up": 2, "preset": "dynamic"}
    assert read(newline.join(lines).encode(encoding)) == expected


def test_zone_ids_keep_their_dots_and_zeros():
    values = read("closed_bases = [8350090.20, '0123']\n[homes]\n8350090.20 = 2\n8350090.10 = 1\n0123 = 1")
    assert values["homes"] == {"8350090.20": 2, "8350090.10": 1, "0123": 1}
    assert values["closed_bases"] == ["8350090.20", "0123"]


def test_paths_are_relative_to_the_file(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_bytes(b"region = 'two-towns'\ncalls = 'logs\\a.csv'\non_scene_distribution = 'gamma'")
    expected = {
        "region": "two-towns",
        "calls": str(tmp_path / "logs" / "a.csv"),
        "on_scene_distribution": "gamma",
    }
    assert read_scenario_file(path) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "Update ambusim"),
        ("theta = 0,5", "not valid TOML.*line 1"),
        ("thetta = 1", "Did you mean theta"),
        ("theta = 2", "cannot be 2"),
        ("theta = nan", "cannot be nan"),
        ("runs = 1.5", "whole number"),
        ("runs = true", "cannot be True"),
        ("region = 5", "cannot be 5"),
        ("warm-up = 1\nwarm_up = 2", "twice"),
        ("jobs = 2", "on the command line"),
        ("dispatch = 'mine.py:choose'", "may not load"),
        ("calls = 'calls.csv'", "uploaded scenario may not"),
    ],
)
def test_faults_name_the_file(text, message):
    with pytest.raises(InputError, match=f"^mine.toml.*{message}"):
        read(text)


def test_a_saved_scenario_is_the_same_after_its_folder_moves(tmp_path):
    old = tmp_path / "old"
    old.mkdir()
    (old / "calls.csv").write_bytes(b"time,zone\n1,3417\n")
    values = {
        "preset": "combined",
        "homes": "0123=1,3418=2",
        "theta": 1 / 3,
        "busy_fraction": "auto",
        "bays": 2,
    }
    scenario = Scenario(region=write_folder(old / "utrecht"), calls=old / "calls.csv", **values)
    write_scenario_file(scenario, old / "mine.toml")
    again = Scenario.from_file(old.rename(tmp_path / "new") / "mine.toml")
    assert again.region.checksum == scenario.region.checksum
    assert again.calls.checksum == scenario.calls.checksum
    elsewhere = {"region": None, "calls": None}
    assert again.to_dict() | elsewhere == scenario.to_dict() | elsewhere


def test_profiles_and_samples_round_trip():
    scenario = Scenario(
        region="two-towns",
        call_profile=tuple(range(24)),
        on_scene_distribution=(5.0, 7.5),
        demand_periods={0: {"B1": 1.0}, 8: {"S1": 2.0}},
    )
    assert Scenario(read(scenario_toml(scenario))) == scenario


def test_a_region_without_a_folder_is_never_taken_for_a_bundled_one():
    text = scenario_toml(Scenario(region=imported(name="utrecht")[0]))
    assert 'region = "./region"' in text and text.startswith("# This region has no folder")
