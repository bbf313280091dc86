"""Expected coverage (Daskin, 1983), kept up to date as ambulances come and go.

A position covers the zones that it reaches within the threshold. With k idle ambulances heading for bases
that cover a zone, one more adds its demand times (1 - q) q^k. Zones that the same bases cover always have
the same k, so they are merged into groups. Reach and demand can change by the hour, so each period of the
week has groups of its own.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..data import Region, Scenario
from . import week
from .compiled import Floats, Indices, Indices2, Struct, compiled, inlined


class Coverage(Struct):
    period: int = 0
    period_of_hour: Indices
    rows: Indices2
    """In period p, a position in zone z covers the entries from `rows[p, z]` up to `rows[p, z + 1]`."""
    group: Indices
    demand: Floats
    """Per entry: a group, and the demand that the position covers in it."""
    base_zone: Indices
    heading: Indices
    """Idle ambulances at or heading for each base."""
    depth: Indices
    """The k of each group."""
    worth: Floats
    """(1 - q) q^k of each group."""
    worth_at_depth: Floats
    greatest_gain: Floats
    """The thesis's u_cov in each period: the gain of the best base when no ambulance is idle."""


class Groups(NamedTuple):
    """The tables of one period."""

    rows: NDArray[np.int64]
    group: NDArray[np.int64]
    demand: NDArray[np.float64]
    size: int
    best_base_demand: float


@lru_cache(maxsize=256)
def _groups(region: Region, reach: float, demand_bytes: bytes) -> Groups:
    demand = np.frombuffer(demand_bytes)
    covers = (region.times <= reach) & (demand > 0)
    by_base = covers[region.base_zones]
    _, group_of = np.unique(np.packbits(by_base.T, axis=1), axis=0, return_inverse=True)
    size = int(group_of.max()) + 1
    position, zone = np.nonzero(covers)
    entries, entry_of = np.unique(position * size + group_of[zone], return_inverse=True)
    return Groups(
        rows=np.searchsorted(entries // size, np.arange(len(demand) + 1)),
        group=entries % size,
        demand=np.bincount(entry_of, demand[zone]).astype(float),
        size=size,
        best_base_demand=float((by_base * demand).sum(axis=1).max()),
    )


def build_coverage(scenario: Scenario, busy_fraction: float, fleet: int) -> Coverage:
    """Coverage with no idle ambulance yet."""
    demand, demand_period = week.demand_by_period(scenario)
    hours = list(zip(week.hourly(scenario.speed_profile).tolist(), demand_period.tolist(), strict=True))
    periods = {kind: period for period, kind in enumerate(dict.fromkeys(hours))}
    tables = [
        _groups(scenario.region, scenario.threshold * speed, demand[d].tobytes()) for speed, d in periods
    ]
    first_entries = np.cumsum([0, *(len(table.group) for table in tables[:-1])])
    groups = max(table.size for table in tables)
    return Coverage(
        period_of_hour=np.array([periods[kind] for kind in hours]),
        rows=np.array([table.rows + first for table, first in zip(tables, first_entries, strict=True)]),
        group=np.concatenate([table.group for table in tables]),
        demand=np.concatenate([table.demand for table in tables]),
        base_zone=scenario.region.base_zones.astype(np.uint32),
        heading=np.zeros(len(scenario.region.bases), np.uint32),
        depth=np.zeros(groups, np.uint32),
        worth=np.full(groups, 1 - busy_fraction),
        worth_at_depth=(1 - busy_fraction) * busy_fraction ** np.arange(fleet + 1),
        # Where no base covers anything, every gain is 0 and any scale will do.
        greatest_gain=np.array([(1 - busy_fraction) * table.best_base_demand or 1.0 for table in tables]),
    )


@inlined
def gain(coverage: Coverage, zone: int) -> float:
    """The expected coverage that one more ambulance in this zone would add."""
    total = 0.0
    for entry in range(coverage.rows[coverage.period, zone], coverage.rows[coverage.period, zone + 1]):
        total += coverage.demand[entry] * coverage.worth[coverage.group[entry]]
    return total


@inlined
def count_heading(coverage: Coverage, base: int, change: int) -> None:
    """Count more, or fewer, idle ambulances as heading for a base."""
    coverage.heading[base] += change
    _deepen(coverage, coverage.base_zone[base], change)


@inlined
def _deepen(coverage: Coverage, zone: int, change: int) -> None:
    for entry in range(coverage.rows[coverage.period, zone], coverage.rows[coverage.period, zone + 1]):
        group = coverage.group[entry]
        coverage.depth[group] += change
        coverage.worth[group] = coverage.worth_at_depth[coverage.depth[group]]


@inlined
def follow_clock(coverage: Coverage, now: float) -> None:
    """Switch to the reach and the demand of the hour."""
    if len(coverage.greatest_gain) > 1:
        period = coverage.period_of_hour[week.hour_of_week(now)]
        if period != coverage.period:
            _enter(coverage, period)


@compiled
def _enter(coverage: Coverage, period: int) -> None:
    coverage.period = period
    for group in range(len(coverage.depth)):
        coverage.depth[group] = 0
        coverage.worth[group] = coverage.worth_at_depth[0]
    for base in range(len(coverage.heading)):
        if coverage.heading[base]:
            _deepen(coverage, coverage.base_zone[base], coverage.heading[base])
