"""The measurements of `ambusim benchmark`.

Speeds on one core are per second of processor time, call generation included, and the median of a few runs.
So they hold up on a machine that is doing other work. Only the gain from more cores needs a quiet one.
"""

import math
import time
import tracemalloc
from collections.abc import Callable
from statistics import fmean, median
from typing import Any

from ...data import PRESETS, Scenario
from ...model import AmbulanceModel, homes_of
from ..fast import run_fast
from ..pools import cores
from ..runner import run_all
from ..tasks import Task, warm_up
from .baseline import Baseline

THESIS_RUN = 94_937
"""The calls in the thesis's 10,000 hours. Sizes are in calls, so that any call rate takes as long."""
CALLS = {"fast": THESIS_RUN, "agents": THESIS_RUN / 20, "simpy": THESIS_RUN / 10}
REPEATS = {"fast": 7, "agents": 3, "simpy": 3}
RUNS_FOR_CORES = 40


class Bench:
    """`scale` multiplies the length of every run. `announce` hears what is being measured."""

    def __init__(self, values: dict[str, Any], scale: float, announce: Callable[[str], None]) -> None:
        # The baseline knows only the thesis's straight lines, and all must do the same work.
        base = Scenario(**values | {"en_route": "straight"})
        self.values = {**values, "en_route": "straight", "region": base.region, "homes": homes_of(base)}
        self.base, self.scale, self.announce = base, scale, announce

    def scenario(self, preset: str, calls: float, **more: Any) -> Scenario:
        hours = calls * self.scale / self.base.calls_per_hour
        return Scenario(preset=preset, hours=hours, warm_up=0, **self.values, **more)

    def baseline(self) -> dict[str, Any]:
        """Its speed, and whether it gave the same mean response as the fast engine."""
        self.announce("dynamic in SimPy")
        scenario, models = self.scenario("dynamic", CALLS["simpy"]), []
        ours = run_fast(scenario)

        def play(run: int) -> int:
            models.append(model := Baseline(scenario, run))
            model.run()
            return len(model.responses)

        speed = _calls_per_second(play, REPEATS["simpy"])
        theirs = fmean(models[0].responses or [math.nan])
        return {"calls_per_second": speed, "agrees": math.isclose(theirs, ours.metrics["response_mean"])}

    def presets(self) -> dict[str, dict[str, float]]:
        """Calls a second for each preset and engine."""
        return {preset: {one: self._engine(preset, one) for one in ("agents", "fast")} for preset in PRESETS}

    def more_cores(self) -> dict[str, dict[str, float]]:
        """For one core, two and all: calls a second of wall time on `combined`, and the gain over one."""
        scenario = self.scenario("combined", THESIS_RUN, runs=RUNS_FOR_CORES)
        speeds = dict.fromkeys(sorted({1, min(2, cores()), cores()}), 0.0)
        for jobs in [*speeds] * 2:
            self.announce(f"combined with --jobs {jobs}")
            (results,) = run_all([scenario], jobs=jobs)
            speeds[jobs] = max(speeds[jobs], results.calls / results.seconds)
        return {str(jobs): {"calls_per_second": one, "gain": one / speeds[1]} for jobs, one in speeds.items()}

    def long_mesa_run(self) -> dict[str, float]:
        """Calls a second on `dynamic` in the first and the last tenth of one long run."""
        self.announce("a long run on the Mesa engine")
        scenario = self.scenario("dynamic", THESIS_RUN)
        model, speeds = AmbulanceModel(scenario), []
        for tenth in range(1, 11):
            calls, start = model.outcome().calls, time.process_time()
            model.run_until(scenario.hours * 6 * tenth)
            speeds.append((model.outcome().calls - calls) / _since(start))
        return {"hours": scenario.hours, "first_tenth": speeds[0], "last_tenth": speeds[-1]}

    def ten_times_the_hours(self) -> list[dict[str, float]]:
        """The seconds and the peak bytes of a fast run of `combined`, and of one ten times as long."""
        self.announce("ten times the hours")
        found = []
        for calls in (THESIS_RUN * 10, THESIS_RUN * 100):
            scenario = self.scenario("combined", calls)
            start = time.process_time()
            run_fast(scenario)
            seconds = _since(start)
            # Compiled code cannot allocate here, so Python's tracer, which knows NumPy's arrays, sees it all.
            tracemalloc.start()
            run_fast(scenario)
            found.append(
                {"hours": scenario.hours, "seconds": seconds, "bytes": tracemalloc.get_traced_memory()[1]}
            )
            tracemalloc.stop()
        return found

    def _engine(self, preset: str, engine: str) -> float:
        self.announce(f"{preset} on the {engine} engine")
        scenario = self.scenario(preset, CALLS[engine])
        warm_up([Task(scenario, 0, engine)])
        return _calls_per_second(lambda run: Task(scenario, run, engine).perform().calls, REPEATS[engine])


def _calls_per_second(play: Callable[[int], int], repeats: int) -> float:
    speeds = []
    for run in range(repeats):
        start = time.process_time()
        speeds.append(play(run) / _since(start))
    return median(speeds)


def _since(start: float) -> float:
    """Never zero, also where the clock is coarse."""
    return max(time.process_time() - start, 1e-6)
