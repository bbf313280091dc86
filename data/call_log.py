"""Recorded calls, ready to be replayed."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

DRAWS = ("transported", "on_scene", "at_hospital", "scene_noise", "hospital_noise", "base_noise")
"""The luck that belongs to a call. A log may give any of it; what it leaves out is drawn from the seed."""


@dataclass(frozen=True, eq=False)
class CallLog:
    """Calls in order of time."""

    table: "pd.DataFrame"
    """`time` in minutes since a Monday's midnight, `zone` as an id, and any of `DRAWS`, NaN where unknown.

    With a `run` column, each run replays its own rows, and the order of time holds within each run.
    """
    source: str = ""
    """The file that it was read from."""
    notes: tuple[str, ...] = ()
    """What the reader assumed, for the user's eyes."""
    start: float = 0.0
    """The hour at which the record begins. A replay counts nothing before it."""
    hours: float | None = None
    """The hour at which the record ends, if the file says so."""

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(self.table.to_csv(index=False, lineterminator="\n").encode()).hexdigest()
