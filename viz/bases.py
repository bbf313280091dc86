"""Closing a base and moving a home, as changes to a scenario. Both go by the base's zone."""

from collections import Counter
from typing import Any

from ..data import InputError, Scenario
from ..data.homes import bases_in
from ..model import homes_of


def with_base(scenario: Scenario, zone: str, is_open: bool) -> dict[str, Any]:
    """The values that open or close a base. Homes that were set by hand move to the nearest with room."""
    region = scenario.region
    bases_in(region, zone, "Base")
    closed = set(scenario.closed_bases) - {zone} | (set() if is_open else {zone})
    room = Counter[str]()
    for base, capacity in zip(region.bases, scenario.capacities, strict=True):
        room[region.zones[base.zone]] += capacity * (region.zones[base.zone] != zone)
    if not is_open and room.total() < scenario.ambulances:
        raise InputError("The other bases have no room for the fleet. Open one, or use fewer ambulances.")
    values: dict[str, Any] = {"closed_bases": sorted(closed)}
    if not is_open and scenario.homes and zone in scenario.homes:
        homes = Counter(scenario.homes)
        drives = region.times[region.index[zone]]
        for _ in range(homes.pop(zone)):
            homes[min(room - homes, key=lambda other: drives[region.index[other]])] += 1
        values["homes"] = dict(homes)
    return values


def with_home_moved(scenario: Scenario, origin: str, destination: str) -> dict[str, Any]:
    """The values that move one home from a base to another."""
    homes = Counter(homes_of(scenario))
    if not homes[origin]:
        raise InputError("No ambulance has its home at that base.")
    if destination in scenario.closed_bases:
        raise InputError("That base is closed. Open it first.")
    homes[origin] -= 1
    homes[destination] += 1
    return {"homes": dict(+homes)}
