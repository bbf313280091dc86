"""Work that is better done before the first tab opens than in the middle of a lecture."""

from ..batch import run
from ..data import PRESETS, Scenario, two_towns
from ..model import AmbulanceModel
from ..model.policies import POLICIES
from .feed import Feed
from .long_run import ESTIMATOR
from .scene import scene_of


def warm_up(scenario: Scenario) -> None:
    """Draw the region, place its fleet, and compile or load every policy. A bad scenario is refused here."""
    scene_of(scenario.region)
    _try_out(scenario)
    small = Scenario(region=two_towns())
    for preset in PRESETS:
        _try_out(small.replace(preset=preset))
    for hospital in POLICIES["hospital"]:
        _try_out(small.replace(hospital=hospital))
    ESTIMATOR.start()


def _try_out(scenario: Scenario) -> None:
    model = AmbulanceModel(scenario)
    model.explains = True
    Feed(model).take()
    for _ in range(40):
        model.run_next_event()
    run(scenario.replace(hours=1, warm_up=0, runs=1), jobs=1)
