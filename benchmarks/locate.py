"""Time the location models: `python benchmarks/locate.py [REGION]`."""

import importlib
import resource
import sys
import time

from ambusim.data import InputError, Scenario
from ambusim.model.location import LOCATION_MODELS, locate

if __name__ == "__main__":
    scenario = Scenario(region=sys.argv[1] if sys.argv[1:] else "utrecht")
    print(f"{scenario.region}, {scenario.ambulances} ambulances")
    began = time.perf_counter()
    importlib.import_module("pulp")
    print(f"importing PuLP  {time.perf_counter() - began:6.2f} s")
    for model in LOCATION_MODELS:
        began = time.perf_counter()
        try:
            placement = locate(scenario, model)
            outcome = f"objective {placement.objective:.6f}, gap {placement.gap:.1e}"
        except InputError as error:
            outcome = str(error)
        print(f"{model:15} {time.perf_counter() - began:6.2f} s  {outcome}")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    print(
        f"peak memory     {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6:6.0f} MB"
    )
