"""Work that is better done before anyone waits for it."""

import threading
import time
from contextlib import suppress

from ..batch import tasks
from ..data import PRESETS, InputError, Scenario, two_towns
from ..model import AmbulanceModel
from .feed import Feed
from .long_run import ESTIMATOR
from .scene import scene_of

FIRST_PAGE_SECONDS = 8


def warm_up(scenario: Scenario) -> None:
    """Get the first page ready, and refuse a bad scenario. The other presets follow in the background."""
    scene_of(scenario.region)
    _play_a_little(scenario)
    ESTIMATOR.start()
    threading.Thread(target=_compile_presets, name="warm-up", daemon=True).start()


def _play_a_little(scenario: Scenario) -> None:
    model = AmbulanceModel(scenario)
    Feed(model).take()
    for _ in range(40):
        model.run_next_event()


def _compile_presets() -> None:
    time.sleep(FIRST_PAGE_SECONDS)
    region = two_towns()
    for preset in PRESETS:
        with suppress(InputError):  # A preset may need something that this small region lacks.
            scenario = Scenario(region=region, preset=preset)
            _play_a_little(scenario)
            tasks.warm_up(tasks.Task(scenario, 0, "fast"))
