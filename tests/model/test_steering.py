"""Changing a Mesa model while it runs."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ambusim.agents import Status
from ambusim.data import InputError, Scenario
from ambusim.model import AmbulanceModel
from support.worlds import assert_same, line, run_agents, scripted

TOWNS = line([0, 8, 18, 40], bases="ACD", hospitals="A", population=[4, 2, 3, 1])


def started(minutes=600, **values):
    model = AmbulanceModel(Scenario(**{"hours": 30} | values), log=True)
    model.run_for(minutes)
    return model


def finish(model):
    model.run_model()
    return model.outcome()


def test_a_change_that_is_undone_at_once_leaves_the_run_as_it_was():
    model = started(preset="realistic-day")
    model.update(theta=0.5, on_scene=40, threshold=8, transport_probability=0.1)
    model.update(theta=1, on_scene=12, threshold=12, transport_probability=0.735)
    assert_same(finish(model), run_agents(model.scenario))


def test_a_new_call_rate_rescales_the_same_calls_from_now_on():
    plain, model = finish(started()).log, started()
    model.update(calls_per_hour=2 * model.scenario.calls_per_hour)
    doubled = finish(model).log.head(len(plain))
    np.testing.assert_allclose(doubled.time, np.where(plain.time < 600, plain.time, 300 + plain.time / 2))
    assert doubled.zone.tolist() == plain.zone.tolist()


def test_service_times_and_the_threshold_act_on_the_next_call():
    model = started()
    model.update(on_scene=30, threshold=5)
    log = finish(model).log
    assert set(log.on_scene[log.time < 600]) == {12}
    later = log[log.time > 600]
    assert set(later.on_scene) == {30}
    assert later.late.tolist() == (later.wait + later.drive > 5).tolist()


def test_a_withdrawn_ambulance_finishes_its_call_first():
    model = AmbulanceModel(scripted(TOWNS, [(0, "C"), (5, "C"), (6, "C")], homes="A=1,C=1,D=1"), log=True)
    model.run_for(1)
    model.update(homes="A=1")
    assert list(model.ambulances) == [0, 1]
    model.run_until(13)
    assert list(model.ambulances) == [0]
    assert finish(model).log.ambulance.tolist() == [1, 0, 0]


def test_a_new_ambulance_takes_a_queued_call_at_once():
    model = AmbulanceModel(scripted(TOWNS, [(0, "A"), (1, "A")], homes="A=1"), log=True)
    model.run_for(4)
    model.update(homes="A=2")
    assert finish(model).log.wait.tolist() == [0, 3]


@pytest.mark.parametrize("change", [{"homes": "C=1"}, {"homes": None, "closed_bases": "A"}])
def test_an_idle_ambulance_leaves_for_its_new_home(change):
    model = AmbulanceModel(scripted(TOWNS, [(500, "A")], homes="A=1"))
    model.run_for(10)
    model.update(**change)
    model.run_for(10)
    assert (model.ambulances[0].status, model.ambulances[0].position) == (Status.TO_BASE, (9000, 0))


def test_a_placed_call_is_extra():
    plain, model = finish(started()).log, started()
    model.place_call(5, after=2)
    model.place_call(7)
    log = finish(model).log
    extra = log[~log.time.isin(plain.time)]
    assert list(zip(extra.time, extra.zone, strict=True)) == [(600, "3403"), (602, "3401")]
    assert len(log) == len(plain) + 2


def test_a_paused_decision_can_be_overruled_and_is_weighed_anew_after_a_change():
    model = AmbulanceModel(scripted(TOWNS, [(3, "B")], homes="A=1,C=2,D=1"), log=True)
    model.pauses_at = {"dispatch"}
    model.run_for(60)
    assert (model.time, model.pending.choice) == (3, 0)
    model.update(dispatch="mexclp")
    assert model.pending.choice == 1
    with pytest.raises(InputError, match="not one of the candidates"):
        model.resume(9)
    model.resume(3)
    assert finish(model).log.drive.tolist() == [32]


@pytest.mark.parametrize("change", [{"theta": 2}, {"dispatch": "best"}, {"seed": 5}, {"homes": "9999=1"}])
def test_a_refused_change_alters_nothing(change):
    model = started()
    with pytest.raises(InputError):
        model.update(**change)
    assert_same(finish(model), finish(started()))


CHANGES = [
    *({"homes": homes} for homes in ("A=1", "C=2,D=3", "C=6")),
    *({"redeploy": name} for name in ("static", "dmexclp", "nearest-base")),
    *({"closed_bases": zones, "homes": None} for zones in ("A", "C,D", "")),
    *({"bays": bays} for bays in (1, 3, "unlimited")),
    *({"call_profile": name} for name in ("workday", "flat")),
    {"speed_profile": "rush-hours", "hospital": "soonest"},
]


@settings(max_examples=30)
@given(st.lists(st.tuples(st.sampled_from(CHANGES), st.booleans()), max_size=10))
def test_no_sequence_of_changes_loses_a_call_or_overfills_a_base(changes):
    model = started(60, region=TOWNS, ambulances=4, calls_per_hour=4, hours=12)
    for change, pauses in changes:
        model.update(**({"closed_bases": ""} if change.get("homes") else {}) | change)
        idle = [ambulance.base for ambulance in model.ambulances.values() if ambulance.idle]
        assert (np.bincount(idle, minlength=3) <= model.scenario.capacities).all()
        if model.pending:
            model.resume()
        model.pauses_at = {"dispatch", "redeploy"} if pauses else set()
        model.run_for(45)
    model.pauses_at = set()
    if model.pending:
        model.resume()
    outcome = finish(model)
    assert outcome.log.call.tolist() == list(range(outcome.calls))
    assert len(model.ambulances) == model.scenario.ambulances
