"""The three kinds of experiment: one scenario, several side by side, and a grid."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..data import PRESETS, Scenario
from .results import Results
from .runner import Progress, run_all
from .workers import Workers


def run(
    scenario: Scenario | str | Path | Mapping[str, Any] | None = None,
    *,
    engine: str | None = None,
    jobs: int | Workers | None = None,
    scheduler: str | None = None,
    log: bool = False,
    progress: Progress | None = None,
    **values: Any,
) -> Results:
    """Simulate a scenario, a preset or a scenario file, with `values` laid over it."""
    if isinstance(scenario, Scenario):
        scenario = scenario.replace(**values) if values else scenario
    elif scenario is None or isinstance(scenario, Mapping):
        scenario = Scenario(scenario or {}, **values)
    elif scenario in PRESETS:
        scenario = Scenario({"preset": scenario}, **values)
    else:
        scenario = Scenario.from_file(scenario, **values)
    return run_all([scenario], engine=engine, jobs=jobs, scheduler=scheduler, log=log, progress=progress)[0]
