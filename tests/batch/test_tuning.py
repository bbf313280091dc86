import math
from functools import partial

import pytest

from ambusim.batch import run, smallest_fleet, tune
from ambusim.batch.tuning.space import space_of
from ambusim.data import InputError, Scenario
from support.location import line, placements, scenario_with
from support.policy_cases import road


@pytest.fixture(scope="module")
def utrecht():
    return Scenario(hours=150, runs=3)


def late(scenario, **changes):
    return run(scenario, **changes).metrics["late_fraction"].mean


def one_town(capacity=None, **values):
    """No driving, a call an hour and an hour on scene: an M/M/c queue, in which a call that waits is late."""
    values = {"calls_per_hour": 1, "hours": 20_000, "runs": 3} | values
    service = {"on_scene": 60, "on_scene_distribution": "exponential", "transport_probability": 0}
    return scenario_with([[0]], [1], [0], [capacity], ambulances=1, threshold=0.001, **service, **values)


@pytest.mark.parametrize(
    ("vary", "values"),
    [
        ("ambulances=3:5", [3, 4, 5]),
        ({"ambulances": (3, 5)}, [3, 4, 5]),
        ({"eta": [0, 1]}, [0, 1]),
        ("eta=0:1:0.5", ["0", "0.5", "1"]),
        ("busy-fraction=0.2,auto", ["0.2", "auto"]),
        ("siren_to_hospital", [False, True]),
        ("eta", [n / 100 for n in range(101)]),
        ("theta=0.9:1", [n / 1000 for n in range(900, 1001)]),
    ],
)
def test_ranges_and_choices(vary, values):
    assert list(space_of(vary).axes.values()) == [values]


def test_a_small_space_is_searched_in_full_on_identical_calls(utrecht):
    tuning = tune(["redeploy=nearest-base,dmexclp", "theta=0,1"], utrecht)
    assert tuning.values == {"redeploy": "dmexclp", "theta": 1}
    assert len(tuning.trials) == 5  # With the start.
    assert tuning.trials["late_fraction"][0] == late(utrecht, redeploy="dmexclp", theta=1)


def test_the_report_is_from_seeds_that_the_search_never_saw(utrecht):
    tuning = tune("redeploy=static,dmexclp", utrecht, seed=7)
    start, tuned = late(utrecht, seed=9), late(utrecht, seed=9, redeploy="dmexclp")
    assert tuning.results.metrics["late_fraction"].mean == tuned != tuning.trials["late_fraction"][0]
    assert tuning.comparison.difference("tuned").absolute.mean == pytest.approx(tuned - start)


def test_evolution_finds_a_known_optimum_within_its_trials():
    # The response is the call handling and the wait, so it is least with 1 min of one and no time on scene.
    ranges, start = {"call_handling": (1, 6), "on_scene": (0, 60)}, one_town(hours=100, runs=2)
    search = partial(tune, ranges, start, minimize="response_mean", trials=150)
    tuning = search(jobs=1)
    assert tuning.results.metrics["response_mean"].mean < 1.3
    assert 100 < len(tuning.trials) <= 151
    assert search(jobs=2).trials.equals(tuning.trials)


def test_a_limit_holds_the_winner_back(utrecht):
    free = tune("theta=0,0.5,0.8,1", utrecht, preset="dynamic")
    most = free.results.metrics["road_fraction"].mean - 0.02
    held = tune("theta=0,0.5,0.8,1", utrecht, preset="dynamic", limits={"road_fraction": most})
    assert held.values["theta"] < free.values["theta"]
    assert held.within_limits
    assert held.results.metrics["road_fraction"].mean <= most


def test_a_limit_that_nothing_keeps_gives_the_nearest_and_says_so(utrecht):
    tuning = tune("redeploy=static,dmexclp", utrecht, limits="road-fraction<=1%")
    assert (tuning.values, tuning.within_limits) == ({"redeploy": "static"}, False)


def test_the_start_stays_unless_it_is_beaten_or_ruled_out(utrecht):
    idle_knob = tune("eta=0:1", utrecht, trials=10)
    assert idle_knob.changes == {}
    assert "Do these policies use eta?" in idle_knob.notes[-1]
    assert tune("ambulances=8:9", utrecht).values == {"ambulances": 9}


def test_homes_equal_the_best_of_all_placements():
    start = road([1, 3, 3], homes="z2=3", calls_per_hour=0.5, hours=2000, runs=2)
    best = min(placements(start), key=lambda homes: late(start, homes=homes))
    assert tune("homes", start).values == {"homes": best} != {"homes": start.homes}


def test_homes_follow_a_fleet_size_that_is_searched_with_them():
    tuning = tune(["ambulances=2:3", "homes"], road([1, 1, 1], ambulances=2, hours=200, calls_per_hour=1))
    assert tuning.values == {"ambulances": 3, "homes": {"z0": 1, "z2": 1, "z4": 1}}


def test_the_saved_winner_gives_the_reported_figures(utrecht, tmp_path):
    tuning = tune("homes", utrecht, trials=8)
    tuning.save(tmp_path / "tuned.toml")
    assert run(tmp_path / "tuned.toml").runs.equals(tuning.results.runs)


def test_a_policy_of_ones_own_is_left_to_the_command_line(utrecht, tmp_path):
    def first(state, zone):
        return state.idle[0]

    tune({"dispatch": [first]}, utrecht, hours=5, runs=1).save(tmp_path / "tuned.toml")
    assert "--dispatch first" in (tmp_path / "tuned.toml").read_text(encoding="utf-8")
    assert Scenario.from_file(tmp_path / "tuned.toml").dispatch == "closest"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vary": []}, "Say what to search"),
        ({"vary": "etta"}, r"Did you mean .*eta\?"),
        ({"vary": "seed=1:9"}, "the same in every trial"),
        ({"vary": "eta=1:0"}, "the lower first"),
        ({"vary": "eta=0:inf"}, "Give two numbers"),
        ({"vary": "eta=0:2"}, "eta cannot be 2"),
        ({"vary": "eta=0,x"}, "cannot be 'x'"),
        ({"vary": "ambulances=1.5:3"}, "whole number"),
        ({"vary": "closed_bases"}, "needs values"),
        ({"vary": ["eta", "eta=0:1"]}, "twice"),
        ({"minimize": "late"}, "no metric called late"),
        ({"limits": "road_fraction=22"}, "0.22 or 22%"),
        ({"limits": "response_mean=-1"}, "at least 0"),
        ({"limits": "response_mean>=1"}, "the most that a metric may be"),
        ({"trials": 0}, "--trials"),
    ],
)
def test_a_bad_search_is_refused(utrecht, arguments, message):
    with pytest.raises(InputError, match=message):
        tune(**{"vary": "eta", "scenario": utrecht} | arguments)


@pytest.mark.parametrize(("on_time", "fleet"), [(0.5, 2), (0.8, 3), ("95%", 4), (0.99, 5)])
def test_the_smallest_fleet_follows_erlangs_formula(on_time, fleet):
    def waits(c):
        last = c / (c - 1) / math.factorial(c)
        return last / (last + sum(1 / math.factorial(k) for k in range(c)))  # 33%, 9.1%, 2.0% and 0.38%.

    found = smallest_fleet(one_town(), on_time=on_time)
    assert found.ambulances == fleet
    assert list(found.checked) == [fleet - 1, fleet]
    assert found.results.metrics["late_fraction"].mean == pytest.approx(waits(fleet), rel=0.2)
    assert found.scenario.seed != one_town().seed


def test_a_limit_can_ask_for_a_larger_fleet():
    assert smallest_fleet(one_town(), on_time=0.5, limits={"busy_fraction": 0.18}).ambulances == 6


def test_one_ambulance_can_be_enough():
    assert list(smallest_fleet(one_town(calls_per_hour=0.01).replace(ambulances=9)).checked) == [1]


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        (one_town(capacity=3), "No fleet of up to 3 keeps 95% of calls on time.*no room for more"),
        (
            scenario_with(line(3, step=20), [8, 1, 1], [0], ambulances=1, calls_per_hour=1, hours=200),
            "Only 80.00% of the demand lies within 12 min of an open base",
        ),
    ],
)
def test_when_no_fleet_will_do_it_says_why(scenario, reason, tmp_path):
    found = smallest_fleet(scenario)
    assert found.ambulances is None
    with pytest.raises(InputError, match=reason):
        found.save(tmp_path / "fleet.toml")
