"""What a policy is, and the few tools that all of them use."""

from collections.abc import Callable
from dataclasses import dataclass

from ...data import Scenario
from ..board import Board
from ..compiled import Struct, inlined

NOBODY = -1
ROUNDING = 1e-12


@dataclass(frozen=True)
class Policy:
    """One way to make one kind of decision."""

    name: str
    summary: str
    choose: Callable[[Board, int], int]
    """Dispatch: from a call's zone to an idle ambulance. Redeploy: from a freed ambulance to a base with
    room. Hospital: from an ambulance on scene to a hospital."""
    because: str
    """Why the winner won, to end a sentence such as "Ambulance 4 is sent because ..."."""
    parameters: tuple[str, ...] = ()
    """The scenario's policy parameters that it reads."""
    prepare: Callable[[Scenario], Struct] | None = None
    """Builds its own tables for one run, which it finds on the board."""
    relocate: Callable[[Board, int], tuple[int, int]] | None = None
    """For a redeployment policy that also moves idle ambulances. After each decision it is given the number
    of moves made since, and answers with an ambulance and a base, or with `NOBODY` to stop."""
    watches_fleet: bool = True
    """False promises that it looks at no busy ambulance and, unless it dispatches, at no other's location.
    The fast engine then skips the events that only keep those up to date."""
    compiled: bool = True
    """Whether the fast engine can call it."""


@inlined
def beats(score: float, best: float) -> bool:
    """Whether a score is higher by more than rounding, so that a true tie goes to the first candidate."""
    return score - best > ROUNDING * abs(score)


@inlined
def note(board: Board, candidate: int, minutes: float, coverage: float, score: float) -> None:
    """Write down how a candidate was weighed, if someone wants to know why. `minutes` is at speed 1."""
    if board.workings.wanted:
        board.workings.minutes[candidate] = minutes
        board.workings.coverage[candidate] = coverage
        board.workings.score[candidate] = score
