"""Reading a call log, as a dispatch centre or this program wrote it."""

from .reading import check_replay, read_calls

__all__ = ["check_replay", "read_calls"]
