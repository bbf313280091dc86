from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest

from ambusim.data import Scenario
from ambusim.model import POLICIES, AmbulanceModel, compliance_table
from ambusim.model.location import busy_fraction, compliance
from ambusim.model.location.problem import Problem
from support.location import random_scenario
from support.policy_cases import calls_at, decisions, on_both, on_fast, road


@pytest.fixture(scope="module")
def utrecht():
    return Scenario(hours=60)


def test_nearest_base_on_paper():
    # Free in z3, which is 10 min from both z2 and z4: the first in the file wins. Then free in z4 itself.
    scenario = road(redeploy="nearest-base", homes="z0", calls=calls_at((0, 3), (100, 4), (200, 0)))
    assert [decision.choice for decision in decisions(scenario, "redeploy")] == [1, 2, 0]
    assert on_both(scenario).log["drive"].tolist() == [30, 20, 40]


def test_nearest_base_passes_a_full_base():
    scenario = road([None, 1, 1], redeploy="nearest-base", homes="z0,z2,z4", calls=calls_at((0, 2), (1, 3)))
    # The one from z4 comes free in z3 at minute 23, when z2 has its own ambulance back.
    assert [decision.choice for decision in decisions(scenario, "redeploy")] == [1, 2]


def test_random_base_gives_each_base_with_room_the_same_chance():
    scenario = road(redeploy="random-base", homes="z0", closed_bases="z2", calls_per_hour=0.2, hours=4000)
    choices = [decision.choice for decision in decisions(scenario, "redeploy")]
    pairs = Counter(pairwise(choices))
    assert set(pairs) == set(product([0, 2], [0, 2]))
    # Some 650 pairs, a quarter of each kind: four standard deviations are 0.07.
    assert [count / pairs.total() for count in pairs.values()] == pytest.approx([0.25] * 4, abs=0.07)


def test_random_base_follows_the_seed_and_the_run():
    scenario = road(redeploy="random-base", homes="z0", calls=calls_at(*((200 * n, 2) for n in range(30))))
    scenario = scenario.replace(hours=100)
    cases = [(scenario, 0), (scenario, 0), (scenario, 1), (scenario.replace(seed=2), 0)]
    first, again, *others = [tuple(on_fast(*case).log["drive"]) for case in cases]
    assert first == again
    assert len({first, *others}) == 3


def test_compliance_table_on_paper():
    # With q = 0.5 the first gains most in z0 (0.25), the second in z4 (0.2), and the third in z0 (0.125).
    table = compliance_table(road(ambulances=3))
    assert table == {"1": {"z0": 1}, "2": {"z0": 1, "z4": 1}, "3": {"z0": 2, "z4": 1}}


def test_compliance_on_paper():
    # The call at minute 0 takes ambulance 0 from z0, so the other leaves z4 for z0. At minute 12 ambulance 0
    # is free in z0 and fills the gap in z4. Both have arrived by minute 100.
    scenario = road(redeploy="compliance", homes="z0,z4", calls=calls_at((0, 0), (100, 3)))
    outcome = on_both(scenario)
    assert outcome.log[["ambulance", "drive"]].to_numpy().tolist() == [[0, 0], [0, 10]]
    assert outcome.metrics["relocations_per_day"] == pytest.approx(1 / 2 / (10 / 24))


def test_compliance_without_relocations_only_fills_gaps():
    scenario = road(redeploy="compliance", homes="z0,z4", calls=calls_at((0, 0), (100, 3)), max_relocations=0)
    assert on_both(scenario).log["ambulance"].tolist() == [0, 1]


def test_the_fleet_complies_after_every_event(utrecht):
    scenario = utrecht.replace(redeploy="compliance", hours=20)
    places, model, levels = compliance.places_of(scenario), AmbulanceModel(scenario), set()
    while not model.calls:  # The fleet starts at its homes, and complies from the first decision on.
        model.run_next_event()
    while model.time < 20 * 60:
        bases = [ambulance.base for ambulance in model.ambulances.values() if ambulance.idle]
        assert np.bincount(bases, minlength=places.shape[1]).tolist() == places[len(bases)].tolist()
        levels.add(len(bases))
        model.run_next_event()
    assert len(levels) > 5


def test_compliance_keeps_to_the_cap(utrecht):
    scenario = utrecht.replace(redeploy="compliance")
    assert on_both(scenario).metrics["relocations_per_day"] > 5
    assert 1.5 < on_both(scenario.replace(max_relocations=2)).metrics["relocations_per_day"] <= 2


@pytest.mark.parametrize("seed", range(25))
def test_solved_table_equals_brute_force(seed):
    scenario = random_scenario(seed)
    problem = Problem.of(scenario.replace(ambulances=min(scenario.ambulances, 4), busy_fraction=0.4))
    step = np.eye(len(problem.most), dtype=int)
    orders = product(range(len(step)), repeat=problem.fleet)
    tables = [np.cumsum([0 * step[0], *step[list(order)]], axis=0) for order in orders]
    best = min(compliance.missed(problem, table) for table in tables if (table <= problem.most).all())

    solved = compliance.solve(problem)
    assert any((solved == table).all() for table in tables)
    assert (solved <= problem.most).all()
    assert compliance.missed(problem, solved) == pytest.approx(best, rel=1e-9)


def test_the_programme_beats_the_greedy_table_of_a_large_region(utrecht, monkeypatch):
    problem = Problem.of(utrecht.replace(ambulances=14))
    solved = compliance.solve(problem)
    monkeypatch.setattr(compliance, "MAX_TERMS", 0)
    greedy = compliance.solve(problem)
    assert greedy.sum(axis=1).tolist() == list(range(15))
    assert (
        compliance.missed(problem, solved)
        <= compliance.missed(problem, greedy)
        < 1.1 * compliance.missed(problem, solved)
    )


def test_a_table_is_solved_once(monkeypatch):
    scenario = road(ambulances=2, busy_fraction=0.123)
    compliance_table(scenario)["1"].clear()
    monkeypatch.delattr(compliance, "solve")
    assert compliance_table(scenario.replace(seed=5))["1"] == {"z0": 1}


@pytest.mark.parametrize("policy", POLICIES["redeploy"])
@pytest.mark.parametrize(("capacities", "closed"), [([1, 1, 3], ""), ([None, 2, 2], "z0")])
def test_every_policy_keeps_to_capacities_and_closed_bases(policy, capacities, closed):
    scenario = road(
        capacities, redeploy=policy, ambulances=4, closed_bases=closed, calls_per_hour=3, hours=60
    )
    model, fullest = AmbulanceModel(scenario), np.zeros(3, int)
    while model.time < 59 * 60:
        model.run_next_event()
        bases = [ambulance.base for ambulance in model.ambulances.values() if ambulance.idle]
        fullest = np.maximum(fullest, np.bincount(bases, minlength=3))
    assert (fullest <= scenario.capacities).all()
    assert fullest.sum() >= 4
    on_both(scenario)


@pytest.mark.parametrize("policy", ["nearest-base", "random-base", "compliance"])
def test_engines_agree_on_a_varied_day(utrecht, policy):
    speeds = [1, 1, 1.2, 0.7] * 6
    scenario = utrecht.replace(redeploy=policy, dispatch="mexclp", speed_profile=speeds, drive_spread=0.2)
    assert on_both(scenario.replace(ambulances=10, warm_up=5), run=3).metrics["queued_fraction"] > 0


@pytest.mark.parametrize("policy", ["dmexclp", "compliance"])
def test_an_automatic_busy_fraction_reaches_the_policies(utrecht, policy):
    automatic = utrecht.replace(redeploy=policy, calls_per_hour=18, busy_fraction="auto")
    outcome, q = on_both(automatic), busy_fraction(automatic)
    assert q == pytest.approx(outcome.metrics["busy_fraction"], abs=0.1)
    assert outcome.log.equals(on_fast(automatic.replace(busy_fraction=q)).log)
    assert not outcome.log.equals(on_fast(automatic.replace(busy_fraction=0.3)).log)
