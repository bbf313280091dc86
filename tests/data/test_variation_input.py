"""Profiles, samples and demand by period, from names, lists and files."""

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from ambusim.batch import run_fast
from ambusim.cli.program import program
from ambusim.data import CallLog, InputError, Scenario, estimate_profile, write_scenario_file, write_table
from support.worlds import line

REGION = line([0, 5], bases="A", hospitals="A")


@pytest.fixture
def file(tmp_path):
    def write(text):
        path = tmp_path / "table.csv"
        path.write_text(text, encoding="utf-8")
        return str(path)

    return write


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(f"{hour}.5" for hour in range(24)),
        "Uur;Meldingen;Snelheid\n" + "\n".join(f"{hour:02}:00;{hour},5;1" for hour in reversed(range(24))),
        "hour,calls\n" + "\n".join(f"{hour + 1},{hour}.5" for hour in range(24)),
        "hour,calls\n" + "\n".join(f"{hour}:00,{hour % 24}.5" for hour in range(1, 25)),
        "Start,Calls\n" + "\n".join(f"{hour % 24:02}:00,{hour % 24}.5" for hour in range(7, 31)),
        "Start\tCalls\n" + "\n".join(f"{hour:02}:00\t{hour}.5" for hour in range(24)),
        "Uur van de dag,Calls\n" + "\n".join(sorted(f"{hour},{hour}.5" for hour in range(24))),
    ],
)
def test_a_profile_from_a_table(file, text):
    assert Scenario(call_profile=file(text)).call_profile == tuple(np.arange(24) + 0.5)


def test_a_week_by_day_and_hour(file):
    days = ["Sun", "Monday", "di", "wed", "Thu", "Fri", "Sat"]
    rows = [f"{day},{hour},{1 + (number - 1) % 7}" for number, day in enumerate(days) for hour in range(24)]
    profile = Scenario(speed_profile=file("\n".join(["day,hour,speed", *rows]))).speed_profile
    assert profile == tuple(np.repeat(np.arange(1, 8), 24))


def test_a_sample_from_a_table_sets_the_mean(file):
    scenario = Scenario(on_scene_distribution=file("minutes\n0:05:30\n0:20:30\n"))
    assert (scenario.on_scene_distribution, scenario.mean_on_scene) == ((5.5, 20.5), 13)


def test_demand_from_a_table(file):
    table = file("zone,name,inwoners,remark,08:00,18:00\nB,park,5,new,9,0\nA,town,70,,1,4\n")
    scenario = Scenario(region=REGION, demand_periods=table)
    assert scenario.demand_periods == {8: {"A": 1, "B": 9}, 18: {"A": 4, "B": 0}}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"call_profile": [1] * 23}, "has 23 values"),
        ({"call_profile": "1,2,3"}, "has 3 values"),
        ({"call_profile": [1] * 5 + [-0.5] + [1] * 18}, "value 6 is -0.5"),
        ({"call_profile": [0] * 24}, "0 in every hour"),
        ({"call_profile": "workdy"}, "Did you mean workday"),
        ({"call_profile": "absent.csv"}, "absent.csv"),
        ({"speed_profile": [1] * 23 + [0]}, "value 24 is 0"),
        ({"speed_profile": ["fast"] * 24}, "value 1 is fast"),
        ({"on_scene_distribution": "normal"}, "cannot be 'normal'.*lognormal"),
        ({"on_scene_distribution": []}, "empty sample"),
        ({"at_hospital_distribution": [3, -2]}, "value 2 is -2"),
        ({"on_scene_distribution": {10: 0.9, 60: 0.1}}, "cannot have keys or weights"),
        ({"on_scene_spread": -1}, "cannot be -1"),
        ({"demand_periods": {"8": {"A": 1}, "Sat 8": {"A": 1}}}, "Monday or every day"),
        ({"bays": 0}, "cannot be 0"),
        ({"demand_periods": {8: {"Z": 1}}}, "zone Z is unknown"),
        ({"demand_periods": {8: {"A": -1}}}, "zone A from hour 8 is -1"),
        ({"demand_periods": {8: {"A": 0}}}, "no zone has demand from hour 8"),
        ({"demand_periods": {"noon": {"A": 1}}}, "not 'noon'"),
        ({"demand_periods": [1, 2]}, "demand by zone"),
    ],
)
def test_a_bad_value_is_named(values, message):
    with pytest.raises(InputError, match=message):
        Scenario(region=REGION, **values)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("call_profile", "hour,calls\n" + "3,1\n" * 24, "row 3: '3' comes twice"),
        ("call_profile", "hour,calls\n0,1\n1,-2\n", "row 3.*-2.*negative"),
        ("call_profile", "hour,calls\n0,1\n", "table.csv has 1 values"),
        ("demand_periods", "zone,8\nA,1\n", "lacks 1 zones, such as B"),
        ("demand_periods", "zone,8\nA,1\nB,1\nA,2\n", "zone A comes twice"),
        ("demand_periods", "zone,day\nA,1\nB,1\n", "no column for any period"),
        ("demand_periods", "zone,8:30,18\nA,1,2\nB,1,2\n", "'8:30' holds numbers"),
    ],
)
def test_a_bad_table_is_named_with_its_row(file, name, text, message):
    with pytest.raises(InputError, match=message):
        Scenario(region=REGION, **{name: file(text)})


def test_a_scenario_file_holds_all_of_it(tmp_path):
    scenario = Scenario(preset="realistic-day", on_scene_distribution=[3, 4], demand_periods={7: {"3417": 1}})
    write_scenario_file(scenario := scenario.replace(call_profile=None), tmp_path / "day.toml")
    assert Scenario.from_file(tmp_path / "day.toml").to_dict() == scenario.to_dict()
    assert set(scenario.call_profile) == {1}


def test_another_preset_takes_the_variation_away_and_another_policy_does_not():
    day = Scenario(preset="realistic-day")
    assert day.replace(preset="dynamic").to_dict() == Scenario(preset="dynamic").to_dict()
    assert day.replace(redeploy="static").drive_spread == day.drive_spread > 0


def test_part_of_a_day_does_not_bias_an_estimated_profile():
    log = CallLog(pd.DataFrame({"time": np.arange(60, 60 * 37, 30.0), "zone": "A"}), start=1)
    assert set(estimate_profile(log).calls) == {2}
    with pytest.raises(InputError, match="spans 36 hours"):
        estimate_profile(log, week=True)


def test_a_profile_estimated_from_a_log_is_the_one_that_made_it(tmp_path):
    made = Scenario(call_profile="workday", hours=2400)
    write_table(run_fast(made, log=True).log[["time", "zone"]], tmp_path / "calls.csv")
    result = CliRunner().invoke(
        program, ["profile", str(tmp_path / "calls.csv"), "--out", str(tmp_path / "p.csv")]
    )
    assert "--calls-per-hour 9." in result.stderr
    truth = made.calls_per_hour * np.array(made.call_profile) / np.mean(made.call_profile)
    estimate = Scenario(call_profile=tmp_path / "p.csv").call_profile
    assert (abs(estimate - truth) < 4 * np.sqrt(truth / 100)).all()


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_a_profile_with_keys_is_read_by_hour(kind):
    profile = kind({hour: 100.5 + hour for hour in reversed(range(24))})
    assert Scenario(region=REGION, call_profile=profile).call_profile == tuple(100.5 + np.arange(24))
