"""The unit of work: one run of one scenario, on one of the two engines."""

from collections.abc import Callable
from typing import NamedTuple

from ..data import InputError, Scenario
from ..data.errors import suggest
from ..model.metrics import Outcome
from ..model.policies import policies_of
from .fast import run_fast

ENGINES = ("fast", "agents")
CALLS_PER_SECOND = {"fast": 2_000_000, "agents": 10_000}
"""Rough speeds, only to judge whether work is worth sharing out."""
CALLS_PER_STEP = 500


class Task(NamedTuple):
    scenario: Scenario
    """With its homes filled in, so that no worker has to solve for them."""
    run: int
    engine: str
    log: bool = False

    @property
    def rough_seconds(self) -> float:
        return 0.001 + expected_calls(self.scenario) / CALLS_PER_SECOND[self.engine]

    def perform(self, progress: Callable[[float], None] = lambda share: None) -> Outcome:
        """`progress` hears the share that is done now and then, and may raise to stop the run."""
        engine = run_fast if self.engine == "fast" else run_agents
        hours = self.scenario.hours
        return engine(self.scenario, self.run, log=self.log, progress=lambda done: progress(done / hours))


def run_agents(scenario: Scenario, run: int, *, log: bool, progress: Callable[[float], None]) -> Outcome:
    """Like `run_fast`, on the Mesa model."""
    from ..model import AmbulanceModel

    model = AmbulanceModel(scenario, run, log=log)
    steps = int(expected_calls(scenario) / CALLS_PER_STEP) + 1
    for step in range(1, steps):
        hours = scenario.hours * step / steps
        model.run_until(hours * 60)
        progress(hours)
    model.run_model()
    return model.outcome()


def expected_calls(scenario: Scenario) -> float:
    """About how many calls one run has."""
    if scenario.calls is None:
        return scenario.calls_per_hour * scenario.hours
    return len(scenario.calls.table) / scenario.runs


def choose_engine(scenario: Scenario, engine: str | None) -> tuple[str, list[str]]:
    """The engine asked for, or else the fastest that can run the policies; and a note if that is Mesa."""
    if engine is not None and engine not in ENGINES:
        raise InputError(f"There is no engine called {engine}. {suggest(str(engine), ENGINES)}")
    plain = " and ".join(policy.name for policy in policies_of(scenario) if not policy.compiled)
    if not plain or engine == "agents":
        return engine or "fast", []
    if engine == "fast":
        raise InputError(
            f"Numba cannot compile {plain}, so the fast engine cannot run it. "
            "Leave out --engine, or give --engine agents."
        )
    return "agents", [f"Numba cannot compile {plain}, so it runs on the slower Mesa engine."]


_warm: set[tuple[object, ...]] = set()


def warm_up(task: Task) -> None:
    """Compile or load all that a task needs, by playing its first few calls. Once is enough for its kind."""
    scenario = task.scenario
    kind = (task.engine, scenario.dispatch, scenario.redeploy, scenario.hospital, not scenario.call_profile)
    if kind not in _warm:
        hours = min(scenario.hours, 20 / scenario.calls_per_hour)
        task._replace(scenario=scenario.model_copy(update={"hours": hours, "warm_up": 0.0})).perform()
        _warm.add(kind)
