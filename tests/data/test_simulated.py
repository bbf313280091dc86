"""What was read from files, put through the simulation."""

import numpy as np
import pandas as pd
import pytest

from ambusim.batch import run
from ambusim.data import Region, Scenario, estimate_load, import_region, load_region, write_table


def test_elaspys_files_import_as_they_are_and_give_its_result(reference, tmp_path):
    def found(pattern):
        return next((reference / "as-found").glob(pattern))

    files = [found(pattern) for pattern in ("nodes*", "RAVU*", "Hospital*", "siren*")]
    import_region(*files, homes=found("Base_Locations_Ambulances*"), out=tmp_path)
    region = load_region(tmp_path)
    scenario = Scenario(region=region, siren_factor=0.95, siren_to_hospital=True, hours=10_000, runs=5)
    assert (len(region.zones), scenario.ambulances, region.notes) == (231, 20, ())
    metrics = run(scenario).metrics
    # ELASPY's own figures, within three of its standard errors.
    assert metrics["late_fraction"].mean == pytest.approx(0.0676, abs=3 * 0.0013)
    assert metrics["response_mean"].mean == pytest.approx(10.22, abs=3 * 0.02)


def test_our_own_log_replays_to_the_same_result_under_another_seed(tmp_path):
    setting = {"region": "grid-city", "drive_spread": 0.2, "on_scene_distribution": "gamma"}
    first = run(Scenario(setting, hours=30, warm_up=5, runs=2), log=True)
    write_table(first.log, tmp_path / "log.csv")
    again = run(Scenario(setting, calls=tmp_path / "log.csv", seed=99), log=True)
    pd.testing.assert_frame_equal(again.log, first.log, check_exact=True)
    pd.testing.assert_frame_equal(again.runs, first.runs, check_exact=True)


def test_in_two_towns_the_closest_ambulance_is_not_the_best():
    late = [
        run(Scenario(region="two-towns", preset=preset, hours=5000, runs=4)).values("late_fraction")
        for preset in ("benchmark", "dispatch")
    ]
    assert np.all(late[1] < late[0] - 0.01)


def test_the_load_of_one_zone_is_the_rate_times_the_service_time():
    zones = pd.DataFrame({"zone": ["a"], "x": 0, "y": 0, "population": 1})
    region = Region.from_tables(zones, ["a"], ["a"], [[4.5]])
    scenario = Scenario(region=region, ambulances=2, calls_per_hour=3, transport_probability=0.5)
    assert estimate_load(scenario) == pytest.approx(3 / 60 * (4.5 + 12 + 0.5 * (4.5 / 0.9 + 15)) / 2)
    calls = pd.DataFrame({"time": [10, 70], "zone": "a", "transported": False, "on_scene": [20, 31]})
    assert estimate_load(scenario.replace(calls=calls, hours=2)) == pytest.approx((4.5 + 25.5) / 60 / 2)


@pytest.mark.parametrize("calls_per_hour", [2.5, 5, 9])
def test_the_estimated_load_is_near_the_simulated_one(calls_per_hour):
    scenario = Scenario(region="grid-city", calls_per_hour=calls_per_hour, runs=2)
    assert estimate_load(scenario) == pytest.approx(run(scenario).metrics["busy_fraction"].mean, rel=0.1)


def test_the_log_of_a_dated_replay_gives_the_same_result_again():
    dated = pd.DataFrame({"time": ["2024-01-31 13:45", "2024-02-01 09:10"], "zone": "B1"})
    first = run(region="two-towns", calls=dated, hours=90, log=True)
    again = run(region="two-towns", calls=first.log)
    assert (again.scenario.warm_up, again.scenario.hours) == (61, 90)
    pd.testing.assert_frame_equal(again.runs, first.runs, check_exact=True)


def test_a_log_that_was_cut_short_ends_with_its_calls():
    log = run(region="grid-city", hours=200, runs=1, log=True).log.head(50)
    assert Scenario(region="grid-city", calls=log).hours == log["time"].max() // 60 + 1 < 100
