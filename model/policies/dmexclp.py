"""Dynamic MEXCLP (Jagtenberg, Bhulai and van der Mei, 2015), with travel times (van der Zee, 2016).

Go to the base with the best mix of added coverage and a short drive. Theta 1 is the original.
"""

import numpy as np

from ..board import Board
from ..compiled import inlined
from ..coverage import gain
from ..fleet import has_room
from .policy import NOBODY, Policy, beats, note


@inlined
def best_base(board: Board, ambulance: int) -> int:
    greatest_gain = board.coverage.greatest_gain[board.coverage.period]
    best, highest = NOBODY, -np.inf
    for base in range(len(board.base_zone)):
        if has_room(board, base):
            minutes = board.times[board.location[ambulance], board.base_zone[base]]
            covered = gain(board.coverage, board.base_zone[base]) / greatest_gain
            score = board.theta * covered + (1 - board.theta) * (1 - minutes / board.longest_drive)
            note(board, base, minutes, covered, score)
            if beats(score, highest):
                best, highest = base, score
    return best


POLICY = Policy(
    "dmexclp",
    "Drive to the base that adds most coverage, weighed against the drive by theta",
    best_base,
    because="it scores highest on the coverage that one more ambulance adds",
    parameters=("theta", "busy_fraction"),
    watches_fleet=False,
)
