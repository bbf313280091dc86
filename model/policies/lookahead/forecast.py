"""What a call will cost in each zone at two moments to come, and what an ambulance does about that.

A call costs 1 if it is late, plus `response_weight` times its drive over the threshold. Each ambulance that
may be free within reach of a zone takes a share of that cost away, so the cost is a product over the fleet.
"""

from numpy import float32, int32

from ....agents.status import Status
from ... import week
from ...board import Board
from ...compiled import compiled, inlined
from ...traffic import drive_minutes
from .outlook import Outlook, Singles

SOON, SETTLED = 0, 1
"""The two moments: while ambulances are still on their way, and when all have arrived."""

TICKS = 2.0**30
"""Costs are added up as whole numbers, of which this is the most. The order of the terms then cannot change
a sum, so the processor may add many at once and still every machine makes the same decision."""

ZERO, ONE = float32(0), float32(1)


@compiled
def forecast(board: Board, outlook: Outlook, absent: int) -> None:
    """Fill `outlook.late` and `outlook.slow`, counting every ambulance on duty but the absent one."""
    hour = week.hour_of_week(board.now)
    outlook.free = outlook.free_by_hour[hour]
    demand = outlook.demand[outlook.demand_of_hour[hour]]
    late = float32(TICKS / (1 + outlook.response_weight))
    slow = float32(late * outlook.response_weight)
    for moment in (SOON, SETTLED):
        for column in range(len(demand)):
            outlook.late[moment, column] = late * demand[column]
            outlook.slow[moment, column] = slow * demand[column]
    for ambulance in range(len(board.idle)):
        if board.idle[ambulance]:
            count_idle(board, outlook, ambulance, False)
        elif ambulance != absent and board.status[ambulance] != Status.OFF_DUTY.value:
            _count_busy(board, outlook, ambulance)


@inlined
def count_idle(board: Board, outlook: Outlook, ambulance: int, undo: bool) -> None:
    """Add an idle ambulance to the forecast, or take it out again."""
    waypoint = outlook.waypoint[board.location[ambulance], board.base[ambulance]]
    _count(board, outlook, SOON, waypoint, outlook.free, undo)
    _count(board, outlook, SETTLED, board.destination[ambulance], outlook.free, undo)


@inlined
def _count_busy(board: Board, outlook: Outlook, ambulance: int) -> None:
    """Count it where it will come free, which may be the scene for as long as it has not left there."""
    status, zone = board.status[ambulance], board.destination[ambulance]
    minutes = _minutes_left(board, ambulance)
    chance = outlook.returns * outlook.free
    if status <= Status.ON_SCENE.value:
        minutes += board.on_scene if status == Status.TO_SCENE.value else 0.0
        _count_from(board, outlook, minutes, zone, chance * (1 - board.transport_probability))
        chance *= board.transport_probability
        scene, zone = zone, board.hospital_zone[board.nearest_hospital[zone]]
        minutes += drive_minutes(
            board.traffic, board.now + minutes, board.times[scene, zone] / board.hospital_pace
        )
    minutes += board.at_hospital if status != Status.AT_HOSPITAL.value else 0.0
    _count_from(board, outlook, minutes, zone, chance)


@inlined
def _minutes_left(board: Board, ambulance: int) -> float:
    """Until a busy ambulance's next status, going by mean times."""
    status, since = board.status[ambulance], board.since[ambulance]
    if status == Status.WAITING_FOR_BAY.value:
        return board.at_hospital / board.bays[board.hospital[ambulance]]
    if status == Status.ON_SCENE.value:
        minutes = board.on_scene
    elif status == Status.AT_HOSPITAL.value:
        minutes = board.at_hospital
    else:
        pace = 1.0 if status == Status.TO_SCENE.value else board.hospital_pace
        distance = board.times[board.location[ambulance], board.destination[ambulance]] / pace
        minutes = drive_minutes(board.traffic, since, distance)
    return max(since + minutes - board.now, 0.0)


@inlined
def _count_from(board: Board, outlook: Outlook, minutes: float, zone: int, chance: float) -> None:
    if minutes <= outlook.soon_minutes:
        _count(board, outlook, SOON, zone, chance, False)
    _count(board, outlook, SETTLED, zone, chance, False)


@inlined
def _count(board: Board, outlook: Outlook, moment: int, zone: int, chance: float, undo: bool) -> None:
    """Count an ambulance that has this chance of being free in a zone."""
    minutes, late, slow = _band(outlook, moment, zone)
    reach, per_minute, free = float32(board.reach), float32(1 / board.reach), float32(chance)
    missed = ONE / (ONE - free) if undo else ONE - free
    for column in range(len(minutes)):
        left = ONE - free * max(ONE - minutes[column] * per_minute, ZERO)
        late[column] *= missed if minutes[column] <= reach else ONE
        slow[column] = slow[column] / left if undo else slow[column] * left


@inlined
def worth_at(board: Board, outlook: Outlook, moment: int, zone: int, counted: bool) -> float:
    """The cost that an idle ambulance in a zone spares the calls of one moment, in late calls.

    It is one more ambulance, unless it is `counted` in the forecast already.
    """
    minutes, late, slow = _band(outlook, moment, zone)
    reach, per_minute, free = float32(board.reach), float32(1 / board.reach), float32(outlook.free)
    covered = ONE / (ONE - free) if counted else ONE
    ticks = int32(0)
    for column in range(len(minutes)):
        nearness = max(ONE - minutes[column] * per_minute, ZERO)
        if counted:
            nearness /= ONE - free * nearness
        spared = late[column] * (covered if minutes[column] <= reach else ZERO) + slow[column] * nearness
        ticks = int32(ticks + int32(spared))
    share = outlook.soon_share if moment == SOON else 1 - outlook.soon_share
    return ticks * (outlook.calls_ahead * share * outlook.free * (1 + outlook.response_weight) / TICKS)


@inlined
def _band(outlook: Outlook, moment: int, zone: int) -> tuple[Singles, Singles, Singles]:
    """The drives from a zone to those around it, and the two costs in the same zones."""
    minutes, first = outlook.minutes[outlook.rows[zone] : outlook.rows[zone + 1]], outlook.first_column[zone]
    return minutes, outlook.late[moment, first:], outlook.slow[moment, first:]
