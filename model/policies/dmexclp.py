"""Dynamic MEXCLP (Jagtenberg, Bhulai and van der Mei, 2015), with travel times (van der Zee, 2016).

Go to the base with the best mix of added coverage and a short drive. Theta 1 is the original.
"""

import numpy as np

from ..board import Board
from ..compiled import inlined
from ..compiled.lanes import first_lowest
from ..coverage import base_gain, sum_base_gains
from ..fleet import has_room
from .policy import ROUNDING, Policy, note, unless


@inlined
def best_base(board: Board, ambulance: int) -> int:
    sum_base_gains(board.coverage)
    per_gain, per_minute = 1 / board.coverage.greatest_gain[board.coverage.period], 1 / board.longest_drive
    drives = board.times_to_base[board.location[ambulance]]
    for base in range(len(drives)):
        covered = base_gain(board.coverage, base) * per_gain
        score = board.theta * covered + (1 - board.theta) * (1 - drives[base] * per_minute)
        note(board, base, drives[base], covered, score)
        board.base_costs[base] = unless(has_room(board, base)) - score
    return np.int64(first_lowest(board.base_costs, ROUNDING))


POLICY = Policy(
    "dmexclp",
    "Drive to the base that adds most coverage, weighed against the drive by theta",
    best_base,
    because="it scores highest on the coverage that one more ambulance adds",
    parameters=("theta", "busy_fraction"),
    watches_fleet=False,
)
