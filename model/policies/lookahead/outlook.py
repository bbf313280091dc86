"""The constants of the lookahead policies, and the tables that they work from."""

from functools import lru_cache
from typing import Annotated, NamedTuple

import numpy as np
from numba import types
from numpy.typing import NDArray

from ....data import Region, Scenario
from ... import week
from ...compiled import Floats, Indices, Indices2, Struct

SOON = 0.5
"""How far ahead the first moment lies, in thresholds."""
SOON_SHARE = 0.3
"""The weight of the first moment. The second, when the fleet has settled, has the rest."""
CALLS_AHEAD = 0.5
"""The calls that a decision is taken to affect, per ambulance."""
TAKEN = 0.5
"""The chance that another call takes an ambulance first, as a share of the fleet's load."""
RETURNS = 0.6
"""What an ambulance that is busy now counts for, once it is expected to be free."""

LANES = 16
"""Rows are padded to a multiple of this, so that the processor can take them in whole vectors."""

Singles = Annotated[NDArray[np.float32], types.float32[::1]]
Singles2 = Annotated[NDArray[np.float32], types.float32[:, ::1]]


class Outlook(Struct):
    response_weight: float
    drive_weight: float
    move_cost: float
    calls_ahead: float
    soon_minutes: float
    soon_share: float
    returns: float
    free_by_hour: Floats
    """The chance that an ambulance is still free when a call needs it, in each hour of the week."""
    waypoint: Indices2
    """By zone and base: where an ambulance that leaves now will be at the first moment."""

    # Columns are zones, in the order of `Bands`.
    first_column: Indices
    rows: Indices
    minutes: Singles
    demand: Singles2
    demand_of_hour: Indices

    # The forecast, which every decision makes anew.
    free: float = 0.0
    late: Singles2
    slow: Singles2
    """By moment and column: the cost of the calls that no ambulance reaches in time, and of their drives."""
    base_worth: Floats


class Bands(NamedTuple):
    """The travel times within reach, without the rest of the matrix.

    With the zones sorted along the length of the region, those near any one zone lie side by side. So its
    row needs only the columns from `first_column[zone]` on, which are `minutes[rows[zone]:rows[zone + 1]]`.
    """

    order: NDArray[np.int64]
    first_column: NDArray[np.uint32]
    rows: NDArray[np.uint32]
    minutes: NDArray[np.float32]


def prepare(scenario: Scenario) -> Outlook:
    region, speed = scenario.region, week.hourly(scenario.speed_profile)
    bands = _bands(region, scenario.threshold * speed.max())
    shares, demand_of_hour = week.demand_by_period(scenario)
    demand = np.pad(shares[:, bands.order], ((0, 0), (0, LANES)))
    soon_minutes = SOON * scenario.threshold
    load = week.call_rates(scenario) * _minutes_per_call(scenario, speed) / scenario.ambulances
    return Outlook(
        response_weight=scenario.response_weight,
        drive_weight=scenario.drive_weight,
        move_cost=scenario.move_cost,
        calls_ahead=CALLS_AHEAD * scenario.ambulances,
        soon_minutes=soon_minutes,
        soon_share=SOON_SHARE,
        returns=RETURNS,
        free_by_hour=1 - TAKEN * load.clip(0.02, 1),
        waypoint=_waypoints(region, soon_minutes * speed.mean() * scenario.siren_factor),
        first_column=bands.first_column,
        rows=bands.rows,
        minutes=bands.minutes,
        demand=demand,
        demand_of_hour=demand_of_hour,
        late=np.zeros((2, demand.shape[1]), np.float32),
        slow=np.zeros((2, demand.shape[1]), np.float32),
        base_worth=np.zeros(len(region.bases)),
    )


def _minutes_per_call(scenario: Scenario, speed: NDArray[np.float64]) -> NDArray[np.float64]:
    """How long a call keeps an ambulance busy in each hour, if the drive to it takes half the threshold."""
    region = scenario.region
    pace = 1.0 if scenario.siren_to_hospital else scenario.siren_factor
    to_hospital = (region.demand * region.times[:, region.hospital_zones].min(axis=1)).sum() / (pace * speed)
    transport = scenario.transport_probability * (to_hospital + scenario.mean_at_hospital)
    return scenario.threshold / 2 + scenario.mean_on_scene + transport


@lru_cache(maxsize=8)
def _bands(region: Region, reach: float) -> Bands:
    order = np.argsort(region.xy[:, region.xy.std(axis=0).argmax()], kind="stable")
    first_column, rows = [], []
    for times in region.times:
        row = times[order]
        near = np.flatnonzero(row <= reach)
        first, end = (near[0], near[-1] + 1) if len(near) else (0, 0)
        first_column.append(first)
        rows.append(np.append(row[first:end], np.full((first - end) % LANES, np.inf)).astype(np.float32))
    starts = np.cumsum([0, *map(len, rows)]).astype(np.uint32)
    return Bands(order, np.array(first_column, np.uint32), starts, np.concatenate(rows))


@lru_cache(maxsize=8)
def _waypoints(region: Region, distance: float) -> NDArray[np.uint32]:
    """For each zone and base: of the zones within this many siren minutes, the one nearest to the base."""
    to_base = region.times[:, region.base_zones]
    waypoint = np.empty(to_base.shape, np.uint32)
    for zone, times in enumerate(region.times):
        near = np.append(zone, np.flatnonzero(times <= distance))
        waypoint[zone] = np.where(
            to_base[zone] <= distance, region.base_zones, near[to_base[near].argmin(axis=0)]
        )
    return waypoint


as_outlook = Outlook.caster()
