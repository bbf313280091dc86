"""Running a list of scenarios: what `run`, `compare`, `sweep`, `tune` and `reproduce` have in common."""

import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import nullcontext
from typing import NamedTuple

from ..data import InputError, Scenario, limits
from ..model.location import locate
from ..model.metrics import Outcome
from .results import Results
from .tasks import Task, choose_engine, warm_up
from .workers import Workers

type Progress = Callable[[float, int], None]
"""Hears the runs done, with a fraction for those under way, and the runs in all. It may raise to cancel."""


class Plan(NamedTuple):
    """A scenario with all that is settled before it runs."""

    scenario: Scenario
    engine: str
    homes: dict[str, int]
    gap: float
    notes: list[str]


def run_all(
    scenarios: Sequence[Scenario],
    *,
    engine: str | None = None,
    jobs: int | Workers | None = None,
    scheduler: str | None = None,
    log: bool = False,
    progress: Progress | None = None,
) -> list[Results]:
    """The results of each scenario. A run that two of them share is simulated once."""
    total = sum(scenario.runs for scenario in scenarios)
    if total > limits.MAX_RUNS:
        raise InputError(
            f"That is {total:,} runs, and a batch holds at most {limits.MAX_RUNS:,}. "
            "Lower --runs, or take fewer scenarios."
        )
    report = progress or (lambda done, total: None)
    with nullcontext(jobs) if isinstance(jobs, Workers) else Workers(jobs, scheduler) as workers:
        plans = []
        for scenario in scenarios:
            report(0, total)
            plans.append(_plan(scenario, engine))
        outcomes: dict[tuple[int, int], Outcome] = {}
        seconds = _perform(plans, outcomes, workers, log, report)
    return [
        Results(
            scenario=plan.scenario,
            outcomes=[outcomes[number, run] for run in range(plan.scenario.runs)],
            engine=plan.engine,
            homes=plan.homes,
            gap=plan.gap,
            seconds=seconds,
            notes=plan.notes,
        )
        for number, plan in enumerate(plans)
    ]


def _plan(scenario: Scenario, engine: str | None) -> Plan:
    engine, notes = choose_engine(scenario, engine)
    if scenario.homes:
        return Plan(scenario, engine, dict(scenario.homes), 0.0, notes)
    placement = locate(scenario)
    return Plan(scenario, engine, placement.homes, placement.gap, notes)


def _perform(
    plans: Sequence[Plan],
    outcomes: dict[tuple[int, int], Outcome],
    workers: Workers,
    log: bool,
    report: Progress,
) -> float:
    """Fill in the missing `outcomes`, by scenario number and run. Returns the seconds that the runs took."""
    tasks, places = _missing_tasks(plans, outcomes, log)
    for task in tasks:
        warm_up(task)
    total = sum(plan.scenario.runs for plan in plans)
    shown = 0.0

    def finished(position: int, outcome: Outcome) -> None:
        outcomes.update(dict.fromkeys(places[position], outcome))

    def tick(under_way: float) -> None:
        nonlocal shown
        shown = min(max(shown, len(outcomes) + under_way), total)
        report(shown, total)

    start = time.perf_counter()
    workers.perform(tasks, finished, tick)
    return time.perf_counter() - start


def _missing_tasks(
    plans: Sequence[Plan], outcomes: dict[tuple[int, int], Outcome], log: bool
) -> tuple[list[Task], list[list[tuple[int, int]]]]:
    """The distinct tasks still to do, and for each the places in `outcomes` that it fills."""
    found: dict[Hashable, tuple[Task, list[tuple[int, int]]]] = {}
    for number, plan in enumerate(plans):
        scenario = plan.scenario.model_copy(update={"homes": plan.homes})
        identity = _identity(scenario)
        for run in range(scenario.runs):
            if (number, run) not in outcomes:
                task = Task(scenario, run, plan.engine, log)
                found.setdefault((identity, run), (task, []))[1].append((number, run))
    return [task for task, _ in found.values()], [places for _, places in found.values()]


def _identity(scenario: Scenario) -> Hashable:
    """Equal for scenarios that differ only in their name or their number of runs."""
    values = (value for name, value in scenario if name not in ("preset", "runs"))
    return tuple(repr(value) if isinstance(value, dict) else value for value in values)
