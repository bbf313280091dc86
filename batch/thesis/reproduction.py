"""Running the whole thesis, and writing it up."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ...data import InputError, Scenario, write_atomic, write_table
from ...data.parameters import flag
from ...model.location import locate
from ..display import Page, Table, as_html, as_text, estimate_text, homes_text, value_text
from ..folders.writing import ResultFolder
from ..pools import Workers
from ..runner import Progress, run_all
from . import published
from .conclusions import Conclusion, judge
from .study import SET_BY_THE_STUDY, Q, Study, cases
from .tables import tables_of

MAX_SCALE = 10


@dataclass(frozen=True, repr=False)
class Reproduction:
    """Our figures for the thesis's experiments, and the verdict on each of its conclusions."""

    study: Study
    scale: float
    homes_solved: bool
    gap: float
    report: Path

    @cached_property
    def conclusions(self) -> list[Conclusion]:
        return judge(self.study)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """`table3` to `table7`, `figure2` to `figure5`, `theta` and `conclusions`."""
        return {**tables_of(self.study), "conclusions": pd.DataFrame(self.conclusions)}

    @property
    def calls(self) -> int:
        """The calls simulated. A run that serves two tables counts once."""
        runs = {
            (case._replace(size=case.size._replace(runs=0)), run): outcome.calls
            for case, results in self.study.results.items()
            for run, outcome in enumerate(results.outcomes)
        }
        return sum(runs.values())

    @property
    def seconds(self) -> float:
        return self.study("benchmark").seconds

    @property
    def notes(self) -> list[str]:
        unproven = (
            [f"The homes are not proven optimal: the gap is {100 * self.gap:.2g}%."] if self.gap else []
        )
        few = ["So few runs leave intervals wide and conclusions undecided. Raise --scale."]
        return [*self.study("benchmark").notes, *unproven, *(few if self.scale < 0.5 else [])]

    def page(self) -> Page:
        metrics = ("late_fraction", "road_fraction")
        rows = [[preset] for preset in published.POLICIES]
        for row in rows:
            for metric in metrics:
                theirs, ours = published.mean(row[0], metric), self.study(row[0]).metrics[metric]
                row += [value_text(theirs, metric), estimate_text(ours, metric)]
        columns = ["Preset", "Late, thesis", "Late, here", "Road, thesis", "Road, here"]
        verdicts = [[one.claim, one.verdict, one.thesis, one.ours] for one in self.conclusions]
        benchmark = self.study("benchmark")
        return [
            Table(f"{benchmark.scenario.region.name} beside the thesis, with 95% intervals", columns, rows),
            Table("The thesis's conclusions", ["Conclusion", "Verdict", "Thesis", "Here"], verdicts, 4),
            f"Homes: {homes_text(benchmark.homes)}",
            f"{self.calls:,} calls in {self.seconds:.1f} s. The report is {self.report}",
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `ambusim reproduce --json` prints."""
        benchmark = self.study("benchmark")
        return {
            "report": str(self.report),
            "scale": self.scale,
            "homes": benchmark.homes,
            "homes_gap": self.gap,
            "calls": self.calls,
            "seconds": self.seconds,
            **{name: table.to_dict("records") for name, table in self.tables.items()},
            "estimated": benchmark.scenario.region.estimated,
            "notes": self.notes,
        }

    def __repr__(self) -> str:
        return as_text([*self.page(), *self.notes])

    def _repr_html_(self) -> str:
        return as_html([*self.page(), *self.notes])


def reproduce(
    out: str | Path,
    *,
    scale: float = 1.0,
    engine: str | None = None,
    jobs: int | Workers | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **values: Any,
) -> Reproduction:
    """Write Tables 3 to 7, Figures 2 to 5 and report.html to a result folder.

    `scale` multiplies the thesis's run counts, down to two runs. `values` set the region and so on.
    """
    if not 0 < scale <= MAX_SCALE:
        raise InputError(
            f"scale (--scale) cannot be {scale:g}. Give a number above 0 and at most {MAX_SCALE}."
        )
    if fixed := [name for name in SET_BY_THE_STUDY if values.get(name) is not None]:
        raise InputError(
            f"The thesis's experiments set {flag(fixed[0])} themselves. Leave it out, or use `sweep`."
        )
    given = Scenario(**values | {"busy_fraction": Q})
    placement = None if given.homes else locate(given)
    base = given.replace(homes=placement.homes) if placement else given

    everything = cases()
    scenarios = [case.scenario(base, scale) for case in everything]
    with ResultFolder(out, "reproduce", [{"scenario": case.name} for case in everything]) as folder:
        results = run_all(
            scenarios, engine=engine, jobs=jobs, scheduler=scheduler, progress=progress, folder=folder
        )
        reproduction = Reproduction(
            study=Study(dict(zip(everything, results, strict=True))),
            scale=scale,
            homes_solved=placement is not None,
            gap=placement.gap if placement else 0.0,
            report=folder.path / "report.html",
        )
        _write(reproduction, folder.path)
        folder.finish()
    return reproduction


def _write(reproduction: Reproduction, folder: Path) -> None:
    from .figures import figures_of
    from .report import report_html

    for name, table in reproduction.tables.items():
        write_table(table, folder / f"{name}.csv")
    pictures = {name: plot.png() for name, plot in figures_of(reproduction.study).items()}
    for name, png in pictures.items():
        write_atomic(folder / f"{name}.png", png)
    write_atomic(reproduction.report, report_html(reproduction, pictures))
