"""A road of five zones on which decisions can be worked out on paper, and a way to ask both engines."""

import pandas as pd

from ambusim.batch import run_fast
from ambusim.data import CallLog
from ambusim.model import AmbulanceModel, Watcher

from .location import line, scenario_with


def road(capacities=None, **values):
    """z0 -10- z1 -10- z2 -10- z3 -10- z4, with a tenth of the demand times 4, 1, 1, 1, 3.

    Bases 0, 1 and 2 are in z0, z2 and z4. Each covers its neighbours: 0.5, 0.3 and 0.4 of the demand.
    """
    values = {"transport_probability": 0, "busy_fraction": 0.5, "hours": 10, "runs": 1} | values
    return scenario_with(line(5), [4, 1, 1, 1, 3], [0, 2, 4], capacities, **values)


def calls_at(*calls):
    """A call log from pairs of a minute and a zone's number."""
    return CallLog(pd.DataFrame({"time": float(time), "zone": f"z{zone}"} for time, zone in calls))


def on_mesa(scenario, run=0):
    model = AmbulanceModel(scenario, run, log=True)
    model.run_model()
    return model.outcome()


def on_fast(scenario, run=0):
    return run_fast(scenario, run, log=True)


def on_both(scenario, run=0):
    """The outcome, once both engines have agreed on it call for call."""
    fast, mesa = on_fast(scenario, run), on_mesa(scenario, run)
    pd.testing.assert_frame_equal(fast.log, mesa.log, check_exact=True)
    pd.testing.assert_series_equal(pd.Series(fast.metrics), pd.Series(mesa.metrics), rtol=1e-9)
    return fast


class Decisions(Watcher):
    def __init__(self):
        self.made = []

    def decided(self, decision):
        self.made.append(decision)


def decisions(scenario, kind, run=0):
    """All decisions of one kind in a run, laid open."""
    model, watcher = AmbulanceModel(scenario, run), Decisions()
    model.explains, model.watchers = True, [watcher]
    model.run_model()
    return [decision for decision in watcher.made if decision.kind == kind]
