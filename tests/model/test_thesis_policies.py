"""The thesis's policies: choices worked out on paper, and its formulas written out literally."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

from ambusim.batch import run_fast
from ambusim.data import Scenario
from ambusim.model import AmbulanceModel, Watcher
from support.worlds import line, on_both_engines, region_of, run_agents, scenarios, scripted

# A covers A and B, which is 0.6 of the demand; C covers B and C, 0.5; D covers only itself, 0.1.
TOWNS = {"minutes": [0, 8, 18, 40], "bases": "ACD", "hospitals": "A", "population": [4, 2, 3, 1]}


def first_decision(kind, calls, region=None, **values):
    scenario = scripted(region or line(**TOWNS), calls, **values)
    on_both_engines(scenario)
    model = AmbulanceModel(scenario)
    model.pauses_at = {kind}
    model.run_model()
    return model.pending


def column(decision, name):
    return [getattr(candidate, name) for candidate in decision.candidates]


def test_closest_dispatch():
    decision = first_decision("dispatch", [(0, "B")], homes="A=1,C=2")
    assert (decision.choice, column(decision, "minutes")) == (0, [8, 10, 10])


def test_mexclp_dispatch_sends_the_one_that_is_missed_least():
    # k, with each candidate counted, is 1 in A, 3 in B and 2 in C. u_cov is 0.7 x 0.6 and u_tt is 40.
    decision = first_decision("dispatch", [(0, "B")], homes="A=1,C=2", dispatch="mexclp", eta=0.25)
    from_a, from_c = (0.4 * 0.3 + 0.2 * 0.027) / 0.6, (0.2 * 0.027 + 0.3 * 0.09) / 0.6
    assert column(decision, "coverage") == pytest.approx([from_a, from_c, from_c])
    assert column(decision, "score")[:2] == pytest.approx([0.05 + 0.75 * from_a, 0.0625 + 0.75 * from_c])
    assert decision.choice == 1
    assert "although ambulance 1 is 2.0 min closer" in decision.reason


def test_mexclp_dispatch_never_passes_over_the_only_one_on_time():
    decision = first_decision("dispatch", [(0, "A")], homes="A=1,C=2", dispatch="mexclp", eta=0)
    assert (decision.choice, column(decision, "score")[1:]) == (0, [None, None])


def test_mexclp_dispatch_counts_exactly_the_threshold_as_on_time():
    assert (
        first_decision("dispatch", [(0, "B")], homes="A=1,C=2", dispatch="mexclp", threshold=10).choice == 1
    )


def test_mexclp_dispatch_sends_the_closest_when_none_is_on_time():
    decision = first_decision("dispatch", [(0, "D")], homes="A=3,C=1", dispatch="mexclp", eta=0)
    assert decision.choice == 3
    assert decision.reason.startswith("No ambulance can be on time")


def test_static_redeployment_goes_home():
    assert first_decision("redeploy", [(0, "A")], homes="D=1").choice == 2


def test_dmexclp_goes_where_it_adds_most_and_does_not_count_itself():
    # The other ambulance covers A and B once.
    decision = first_decision("redeploy", [(0, "A")], homes="A=2", redeploy="dmexclp")
    assert column(decision, "coverage") == pytest.approx([0.3, (0.2 * 0.3 + 0.3) / 0.6, 0.1 / 0.6])
    assert decision.choice == 1


@pytest.mark.parametrize(("theta", "base"), [(0.61, 1), (0.59, 0)])
def test_theta_trades_coverage_for_a_shorter_drive(theta, base):
    # A scores 0.3 theta + (1 - theta) and C scores 0.6 theta + (1 - theta)(1 - 18/40): they meet at 0.6.
    assert first_decision("redeploy", [(0, "A")], homes="A=2", redeploy="dmexclp", theta=theta).choice == base


def test_dmexclp_finds_a_base_when_every_score_is_zero():
    region = region_of([[20, 20], [20, 20]], bases="BA", hospitals="A")
    decision = first_decision("redeploy", [(0, "A")], region, homes="A=1", redeploy="dmexclp")
    assert (decision.choice, column(decision, "score")) == (0, [0, 0])


def test_coverage_is_from_the_base_to_the_zone_and_includes_the_threshold():
    region = region_of(
        [[0, 13, 13], [13, 0, 12], [1, 13, 0]], bases="AB", hospitals="A", population=[3, 2, 2]
    )
    assert first_decision("redeploy", [(0, "A")], region, homes="A=1", redeploy="dmexclp").choice == 1


class LiteralThesis(Watcher):
    """Checks each decision against Algorithm 6 and equation 3, in exact fractions, from the agents alone."""

    def __init__(self, model):
        self.model, self.checked = model, 0
        s = self.scenario = model.scenario
        self.tau, self.bases = s.region.times, s.region.base_zones
        self.demand = [Fraction(int(people)) for people in s.region.population]
        self.q = Fraction(str(s.busy_fraction))
        self.u_cov = max(self.gain(base, []) for base in self.bases) or sum(self.demand)
        self.u_tt = Fraction(self.tau[:, self.bases].max()) or 1

    def gain(self, position, idle):
        total = Fraction(0)
        for zone, demand in enumerate(self.demand):
            if self.tau[position, zone] <= self.scenario.threshold:
                k = sum(self.tau[self.bases[a.base], zone] <= self.scenario.threshold for a in idle)
                total += demand * (1 - self.q) * self.q ** int(k)
        return total

    def decided(self, decision):
        idle = [ambulance for ambulance in self.model.ambulances.values() if ambulance.idle]
        theta, eta = Fraction(str(self.scenario.theta)), Fraction(str(self.scenario.eta))
        if decision.kind == "redeploy":
            costs = {
                b: -theta * self.gain(zone, idle) / self.u_cov
                - (1 - theta) * (1 - Fraction(self.tau[decision.zone, zone]) / self.u_tt)
                for b, zone in enumerate(self.bases)
            }
        else:
            drives = {a: Fraction(self.tau[a.zone, decision.zone]) for a in idle}
            costs = {
                a.index: eta * drive / self.u_tt + (1 - eta) * self.gain(a.zone, idle) / self.u_cov
                for a, drive in drives.items()
                if drive <= self.scenario.threshold
            } or {a.index: drive for a, drive in drives.items()}
        assert decision.choice == min(costs, key=costs.get)
        self.checked += 1


def check_literally(scenario):
    model = AmbulanceModel(scenario, log=True)
    model.explains = True
    model.watchers.append(literal := LiteralThesis(model))
    model.run_model()
    # Unexplained decisions take shortcuts, which must lead to the same place.
    pd.testing.assert_frame_equal(model.outcome().log, run_fast(scenario, log=True).log)
    return literal.checked


@settings(max_examples=40)
@given(scenarios(varies=False, dispatch=["mexclp"], redeploy=["dmexclp"]))
def test_the_policies_equal_the_thesis_s_formulas_on_random_regions(scenario):
    assert check_literally(scenario) > 0


def test_theta_1_equals_algorithm_1_on_utrecht():
    assert check_literally(Scenario(preset="combined", hours=5)) > 50


@settings(max_examples=30)
@given(scenarios(dispatch=["closest"], redeploy=["static", "dmexclp"]))
def test_eta_1_is_closest_idle(scenario):
    closest = run_fast(scenario, log=True).log
    pd.testing.assert_frame_equal(run_agents(scenario.replace(dispatch="mexclp", eta=1)).log, closest)


def test_remembered_answers_change_no_decision():
    scenario = Scenario(preset="dynamic", hours=5000)
    # A theta this close to 1 switches the memory off, and is too close to change a choice.
    logs = [run_fast(scenario.replace(theta=theta), log=True).log for theta in (1, np.nextafter(1, 0))]
    pd.testing.assert_frame_equal(*logs)
