"""What the runs of a scenario share changes no result."""

import gc
import weakref

from ambusim.batch import run_fast
from ambusim.data import Scenario


def test_a_run_does_not_depend_on_those_before_it():
    scenario = Scenario(preset="combined", hours=300)
    alone = run_fast(scenario.replace(), 2, log=True).log
    for before in (scenario, scenario.replace(busy_fraction=0.8, speed_profile="rush-hours")):
        run_fast(before, 1)
        assert run_fast(scenario, 2, log=True).log.equals(alone)


def test_a_scenario_is_not_kept_alive():
    scenario = Scenario(preset="combined", hours=1)
    run_fast(scenario)
    alive = weakref.ref(scenario)
    del scenario
    gc.collect()
    assert alive() is None
