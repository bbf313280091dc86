"""Closest-idle dispatch, the usual practice (van der Zee, 2016, equation 2)."""

import numpy as np

from ..board import Board
from ..compiled import inlined, signed
from ..compiled.lanes import first_lowest
from ..fleet import minutes_to
from .policy import Policy, note, unless


@inlined
def closest_idle(board: Board, zone: int) -> int:
    drives = board.ambulance_costs
    for ambulance in range(len(board.idle)):
        minutes = minutes_to(board, board.location[ambulance], zone)
        note(board, ambulance, minutes, np.nan, minutes)
        drives[ambulance] = minutes + unless(board.idle[ambulance])
    return signed(first_lowest(drives, 0.0))


POLICY = Policy(
    "closest",
    "Send the idle ambulance that arrives first",
    closest_idle,
    because="it is the closest",
    watches_fleet=False,
)
