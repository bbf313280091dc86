"""MEXCLP dispatch (van der Zee, 2016, equation 3).

Of the ambulances that would be on time, send the one with the least mix of driving time and coverage.
"""

import numpy as np

from ..board import Board
from ..compiled import inlined
from ..coverage import gain
from .closest import closest_idle
from .policy import NOBODY, Policy, beats, note


@inlined
def least_missed(board: Board, zone: int) -> int:
    greatest_gain = board.coverage.greatest_gain[board.coverage.period]
    best, lowest = NOBODY, np.inf
    for ambulance in range(len(board.idle)):
        location = board.location[ambulance]
        minutes = board.times_to[zone, location]
        if board.idle[ambulance] & (minutes <= board.reach):
            covered = gain(board.coverage, location) / greatest_gain
            score = board.eta * minutes / board.longest_drive + (1 - board.eta) * covered
            note(board, ambulance, minutes, covered, score)
            if beats(-score, -lowest):
                best, lowest = ambulance, score
        else:
            note(board, ambulance, minutes, np.nan, np.nan)
    return best if best != NOBODY else closest_idle(board, zone)


POLICY = Policy(
    "mexclp",
    "Of those on time, send the one with the least mix of driving time and coverage",
    least_missed,
    because="of those on time it has the lowest mix of driving time and coverage given up",
    parameters=("eta", "busy_fraction"),
    watches_fleet=False,
)
