"""Reading and checking what makes days differ: hourly profiles, demand by period, and samples of times."""

from typing import Any

from ..region import Region
from .demand import read_demand
from .profiles import read_profile
from .samples import read_distribution


def read_variation(values: dict[str, Any], region: Region) -> None:
    """Replace each name, list or file among these scenario values by its checked numbers."""
    for name in values.keys() & {"call_profile", "speed_profile"}:
        values[name] = read_profile(name, values[name])
    for name in values.keys() & {"on_scene_distribution", "at_hospital_distribution"}:
        values[name] = read_distribution(name, values[name])
    if "demand_periods" in values:
        values["demand_periods"] = read_demand(values["demand_periods"], region)
