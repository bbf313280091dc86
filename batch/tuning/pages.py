"""The outcome of a search as tables of text, for the terminal and for a notebook."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from ...model.metrics import METRICS
from ..display import HEADLINE, Page, Table, as_html, as_text, estimate_text, extent_text, label_text
from ..results import Results
from .goal import Limit

if TYPE_CHECKING:
    from .fleet import FleetSize
    from .rounds import Tuning


class Shown:
    """Prints its page and its notes."""

    notes: Any

    def page(self) -> Page:
        raise NotImplementedError

    def __repr__(self) -> str:
        return as_text([*self.page(), *self.notes])

    def _repr_html_(self) -> str:
        return as_html([*self.page(), *self.notes])


def tuning_page(tuning: "Tuning") -> Page:
    goal, comparison = tuning.goal, tuning.comparison
    title = f"{tuning.scenario.region.name}: the best of {len(tuning.tried) - 1} trials, by {goal.minimize}"
    rows = [
        [
            METRICS[metric].label,
            *(estimate_text(results.metrics[metric], metric) for results in comparison),
            estimate_text(comparison.difference("tuned", metric).absolute, metric, signed=True),
        ]
        for metric in _metrics(goal.limits, goal.minimize)
    ]
    return [
        Table(title, ["Parameter", "Start", "Tuned"], list(_changes(tuning))),
        Table(_fresh(tuning.results), ["Metric", "Start", "Tuned", "Difference"], rows),
        tuning.verdict,
    ]


def fleet_page(fleet: "FleetSize") -> Page:
    metrics = _metrics(fleet.limits)
    rows = [
        [str(size), *(estimate_text(results.metrics[metric], metric) for metric in metrics)]
        for size, results in fleet.checked.items()
    ]
    columns = ["Ambulances", *(METRICS[metric].label for metric in metrics)]
    return [Table(_fresh(fleet.results), columns, rows), fleet.verdict]


def _changes(tuning: "Tuning") -> Iterator[list[str]]:
    """A row for each parameter, and for each base whose number of ambulances changes."""
    region = tuning.scenario.region
    names = {region.zones[base.zone]: base.name for base in reversed(region.bases)}
    for name, after in tuning.values.items():
        before = tuning.start_values[name]
        if name != "homes":
            yield [name, _text(before), _text(after)]
        elif before == after:
            yield [name, "", "the same"]
        else:
            for zone in before | after:
                if before.get(zone) != after.get(zone):
                    yield [
                        f"homes: {names[zone]} ({zone})",
                        str(before.get(zone, 0)),
                        str(after.get(zone, 0)),
                    ]


def _metrics(limits: Iterable[Limit], *first: str) -> list[str]:
    return list(dict.fromkeys([*first, *(limit.metric for limit in limits), *HEADLINE]))


def _fresh(results: Results) -> str:
    intervals = ", with 95% intervals" if results.scenario.runs > 1 else ""
    return f"On a fresh seed ({results.scenario.seed}): {extent_text(results.scenario)}{intervals}"


def _text(value: Any) -> str:
    if value is None or value == []:
        return "none"
    return ",".join(map(label_text, value)) if isinstance(value, list) else label_text(value)
