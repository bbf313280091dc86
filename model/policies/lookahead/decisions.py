"""The three decisions. All scores are in late calls, so one can be set against another."""

from dataclasses import replace

import numpy as np

from ...board import Board
from ...compiled import compiled, inlined
from ...fleet import has_room
from ..closest import closest_idle
from ..policy import NOBODY, Policy, beats, note
from .forecast import SETTLED, SOON, count_idle, forecast, worth_at
from .outlook import Outlook, as_outlook, prepare


@compiled
def cheapest_on_time(board: Board, zone: int) -> int:
    """Of those on time, the ambulance with the least cost to this call and to the calls to come."""
    outlook, on_time = as_outlook(board.dispatch_tables), 0
    for ambulance in range(len(board.idle)):
        on_time += board.idle[ambulance] & (board.times_to[zone, board.location[ambulance]] <= board.reach)
    if on_time == 0 or (on_time == 1 and not board.workings.wanted):
        return closest_idle(board, zone)
    forecast(board, outlook, NOBODY)
    best, lowest = NOBODY, np.inf
    for ambulance in range(len(board.idle)):
        minutes = board.times_to[zone, board.location[ambulance]]
        if board.idle[ambulance] and minutes <= board.reach:
            missed = _worth(board, outlook, ambulance, board.base[ambulance], True)
            cost = missed + outlook.response_weight * minutes / board.reach
            note(board, ambulance, minutes, missed, cost)
            if beats(-cost, -lowest):
                best, lowest = ambulance, cost
        else:
            note(board, ambulance, minutes, np.nan, np.nan)
    return best


@compiled
def best_base(board: Board, ambulance: int) -> int:
    """The base where the ambulance spares the calls to come most, less the cost of driving there."""
    outlook = as_outlook(board.redeploy_tables)
    forecast(board, outlook, ambulance)
    best, highest = NOBODY, -np.inf
    for base in range(len(board.base_zone)):
        if has_room(board, base):
            spared = _worth(board, outlook, ambulance, base, False)
            score = spared - _drive_cost(board, outlook, ambulance, base)
            note(board, base, board.times[board.location[ambulance], board.base_zone[base]], spared, score)
            if beats(score, highest):
                best, highest = base, score
    return best


@compiled
def best_move(board: Board, moved: int) -> tuple[int, int]:
    """The idle ambulance and the base for which a move gains most, if that is more than a move costs."""
    outlook = as_outlook(board.redeploy_tables)
    forecast(board, outlook, NOBODY)
    for base in range(len(board.base_zone)):
        outlook.base_worth[base] = worth_at(board, outlook, SETTLED, board.base_zone[base], False)
    best, highest = (NOBODY, NOBODY), outlook.move_cost
    for ambulance in range(len(board.idle)):
        if not board.idle[ambulance]:
            continue
        old = board.base[ambulance]
        stay = _worth(board, outlook, ambulance, old, True) - _drive_cost(board, outlook, ambulance, old)
        count_idle(board, outlook, ambulance, True)
        for base in range(len(board.base_zone)):
            if base != old and has_room(board, base):
                move = _worth(board, outlook, ambulance, base, False) - _drive_cost(
                    board, outlook, ambulance, base
                )
                if move - stay > highest + 1e-6:
                    best, highest = (ambulance, base), move - stay
        count_idle(board, outlook, ambulance, False)
    return best


@inlined
def _worth(board: Board, outlook: Outlook, ambulance: int, base: int, counted: bool) -> float:
    """What an ambulance spares the calls to come by heading for a base: on its way, and once there."""
    on_its_way = worth_at(board, outlook, SOON, outlook.waypoint[board.location[ambulance], base], counted)
    return on_its_way + worth_at(board, outlook, SETTLED, board.base_zone[base], counted)


@inlined
def _drive_cost(board: Board, outlook: Outlook, ambulance: int, base: int) -> float:
    distance = board.times[board.location[ambulance], board.base_zone[base]] / board.siren_factor
    return outlook.drive_weight * distance / board.reach


DISPATCH = Policy(
    "lookahead",
    "Of those on time, send the one that costs this call and the calls to come least",
    cheapest_on_time,
    because="of those on time it costs least, counting its drive and the late calls that its absence risks",
    parameters=("response_weight",),
    prepare=prepare,
)
REDEPLOY = Policy(
    "lookahead",
    "Drive to the base that spares the calls to come most, less the cost of the drive",
    best_base,
    because="there and on the way it spares the calls to come most, less the cost of the drive",
    parameters=("response_weight", "drive_weight"),
    prepare=prepare,
)
RELOCATE = replace(
    REDEPLOY,
    name="lookahead-relocate",
    summary="As lookahead, and move an idle ambulance to another base when that is worth the drive",
    parameters=(*REDEPLOY.parameters, "move_cost", "max_relocations"),
    relocate=best_move,
)
