"""A quick, good MEXCLP placement: the solver's start, and the answer when there is no time for more."""

import numpy as np

from .problem import Counts, Problem
from .solver import TIE


def greedy(problem: Problem) -> Counts:
    """Add each ambulance in turn where it gains most coverage."""
    covers, demand = problem.groups
    counts = problem.least.copy()
    uncovered = demand * problem.q ** (counts @ covers)
    for _ in range(problem.fleet - counts.sum()):
        gain = np.where(counts < problem.most, covers @ uncovered, -1)
        base = np.argmax(gain >= gain.max() * (1 - TIE))
        counts[base] += 1
        uncovered[covers[base] > 0] *= problem.q
    return counts


def improve(problem: Problem, counts: Counts) -> Counts:
    """Move one ambulance at a time while that gains coverage, or loses none and goes to an earlier base."""
    covers, demand = problem.groups
    counts = counts.copy()
    earlier = np.tri(len(counts), k=-1, dtype=bool)
    # The bound only guards against rounding that sends ambulances in a circle.
    for _ in range(4 * problem.fleet):
        k = counts @ covers
        gained = demand * (1 - problem.q) * problem.q**k
        lost = demand * (1 - problem.q) * problem.q ** np.maximum(k - 1, 0)
        # A move from a (row) to b (column) changes nothing in the groups that both cover.
        change = covers @ gained - (covers @ lost)[:, None] + (covers * (lost - gained)) @ covers.T
        change[counts <= problem.least, :] = change[:, counts >= problem.most] = -np.inf
        np.fill_diagonal(change, -np.inf)
        noise = TIE * gained.sum()
        best = change.max()
        moves = np.argwhere((change >= best - noise if best > noise else earlier & (change >= -noise)).T)
        if not len(moves):
            break
        to, origin = moves[0]
        counts[origin] -= 1
        counts[to] += 1
    return counts
