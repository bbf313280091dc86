"""Reading a call log, as a dispatch centre or this program wrote it."""

from .reading import read_calls
from .replaying import check_replay, check_warm_up

__all__ = ["check_replay", "check_warm_up", "read_calls"]
