"""MEXCLP dispatch (van der Zee, 2016, equation 3).

Of the ambulances that would be on time, send the one with the least mix of driving time and coverage.
"""

import numpy as np

from ..board import Board
from ..compiled import inlined, signed
from ..coverage import gain
from ..fleet import minutes_to
from .closest import closest_idle
from .policy import NOBODY, Policy, beats, note


@inlined
def least_missed(board: Board, zone: int) -> int:
    on_time, count = board.shortlist, 0
    for ambulance in range(len(board.idle)):
        on_time[count] = ambulance
        count += board.idle[ambulance] & (minutes_to(board, board.location[ambulance], zone) <= board.reach)
    if count == 0:
        return closest_idle(board, zone)
    if count == 1 and not board.workings.wanted:
        return signed(on_time[0])

    per_gain, per_minute = 1 / board.coverage.greatest_gain[board.coverage.period], 1 / board.longest_drive
    best, lowest = NOBODY, np.inf
    for place in range(count):
        ambulance = signed(on_time[place])
        location = board.location[ambulance]
        minutes, covered = minutes_to(board, location, zone), gain(board.coverage, location) * per_gain
        score = board.eta * minutes * per_minute + (1 - board.eta) * covered
        note(board, ambulance, minutes, covered, score)
        if beats(-score, -lowest):
            best, lowest = ambulance, score
    return best


POLICY = Policy(
    "mexclp",
    "Of those on time, send the one with the least mix of driving time and coverage",
    least_missed,
    because="of those on time it has the lowest mix of driving time and coverage given up",
    parameters=("eta", "busy_fraction"),
    watches_fleet=False,
)
