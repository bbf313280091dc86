"""Time the lookahead policies on one core: `python benchmarks/lookahead.py [REGION]`."""

import sys
import time

from ambusim.batch import run_fast
from ambusim.data import Scenario

CALLS = {"combined": 200_000, "lookahead": 200_000, "lookahead-relocate": 20_000}
"""In each timed run, with 18 ambulances. A larger fleet gets fewer."""
REPEATS = 5

if __name__ == "__main__":
    start = Scenario(region=sys.argv[1] if sys.argv[1:] else "utrecht")
    print(f"{start.region}, {start.ambulances} ambulances; the best of {REPEATS} runs, in CPU time")
    for preset, calls in CALLS.items():
        scenario = start.replace(preset=preset, hours=calls * 18 / start.ambulances / start.calls_per_hour)
        run_fast(scenario.replace(hours=1))
        speeds = []
        for run in range(REPEATS):
            began = time.process_time()
            speeds.append(run_fast(scenario, run).calls / (time.process_time() - began))
        print(f"{preset:20} {max(speeds):10,.0f} calls a second")
