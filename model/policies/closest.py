"""Closest-idle dispatch, the usual practice (van der Zee, 2016, equation 2)."""

import numpy as np

from ..board import Board
from ..compiled import inlined
from .policy import NOBODY, Policy, note


@inlined
def closest_idle(board: Board, zone: int) -> int:
    best, shortest = NOBODY, np.inf
    for ambulance in range(len(board.idle)):
        minutes = board.times_to[zone, board.location[ambulance]] if board.idle[ambulance] else np.inf
        note(board, ambulance, minutes, np.nan, minutes)
        if minutes < shortest:
            best, shortest = ambulance, minutes
    return best


POLICY = Policy(
    "closest",
    "Send the idle ambulance that arrives first",
    closest_idle,
    because="it is the closest",
    watches_fleet=False,
)
