"""Work that is better done before the first tab opens."""

from ..data import Scenario
from ..model import AmbulanceModel
from .feed import Feed
from .scene import scene_of


def warm_up(scenario: Scenario) -> None:
    """Draw the region, place the fleet and compile its policies. A bad scenario is refused here."""
    scene_of(scenario.region)
    model = AmbulanceModel(scenario)
    Feed(model).take()
    for _ in range(40):
        model.run_next_event()
