"""What `ambusim tune` prints for people."""

import math
from collections.abc import Iterable
from typing import Any

from ..batch import Estimate, FleetSize, Results, Tuning
from ..batch.tuning.goal import Limit
from ..model.metrics import METRICS
from .output import out, print_table

USUAL = ("late_fraction", "road_fraction", "response_mean")


def show(found: FleetSize | Tuning, command: str | None) -> None:
    """`command` runs the scenario that was saved, if one was."""
    if isinstance(found, Tuning):
        _show_tuning(found)
    else:
        _show_fleet(found)
    if command:
        out.print(f"To run it: {command}")


def _show_tuning(tuning: Tuning) -> None:
    goal, start, tuned = tuning.goal, tuning.comparison["start"], tuning.results
    print_table(
        ["Parameter", "Start", "Tuned"],
        _changes(tuning),
        title=f"The best of {len(tuning.tried) - 1} trials in {tuning.scenario.region.name}, by {goal.minimize}",
    )
    out.print()
    rows = [
        [
            METRICS[metric].label,
            *(_figure(metric, results.metrics[metric]) for results in (start, tuned)),
            _figure(metric, tuning.comparison.difference("tuned", metric).absolute, is_change=True),
        ]
        for metric in _metrics(goal.limits, goal.minimize)
    ]
    print_table(["", "Start", "Tuned", "Difference"], rows, title=_fresh(tuned))
    out.print()
    out.print(tuning.verdict)


def _changes(tuning: Tuning) -> Iterable[list[Any]]:
    """A row for each parameter, and for each base whose number of ambulances changes."""
    region = tuning.scenario.region
    names = {region.zones[base.zone]: base.name for base in reversed(region.bases)}
    for name, value in tuning.values.items():
        before = tuning.start_values[name]
        if name != "homes":
            yield [name, _value(before), _value(value)]
        elif before == value:
            yield [name, "", "the same"]
        else:
            for zone in before | value:
                if before.get(zone) != value.get(zone):
                    yield [f"homes: {names[zone]} ({zone})", before.get(zone, 0), value.get(zone, 0)]


def _show_fleet(fleet: FleetSize) -> None:
    metrics = _metrics(fleet.limits)
    rows = [
        [size, *(_figure(metric, results.metrics[metric]) for metric in metrics)]
        for size, results in fleet.checked.items()
    ]
    print_table(
        ["Ambulances", *(METRICS[metric].label for metric in metrics)], rows, title=_fresh(fleet.results)
    )
    out.print()
    out.print(fleet.verdict)


def _metrics(limits: Iterable[Limit], *first: str) -> list[str]:
    return list(dict.fromkeys([*first, *(limit.metric for limit in limits), *USUAL]))


def _fresh(results: Results) -> str:
    scenario = results.scenario
    runs = (
        f"{scenario.runs} runs of {scenario.hours:,g} h, with 95% intervals"
        if scenario.runs > 1
        else "one run"
    )
    return f"On a fresh seed ({scenario.seed}): {runs}"


def _value(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_value, value))
    return "none" if value is None else f"{value:g}" if isinstance(value, float) else str(value)


def _figure(metric: str, estimate: Estimate, is_change: bool = False) -> str:
    if math.isnan(estimate.mean):
        return "-"
    unit = METRICS[metric].unit
    scale, unit = (100, " points" if is_change else "%") if unit == "%" else (1, f" {unit}")
    margin = "" if math.isnan(estimate.margin) else f" ± {scale * estimate.margin:.2f}"
    return f"{scale * estimate.mean:{'+' * is_change}.2f}{margin}{unit}"
