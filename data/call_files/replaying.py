"""Fitting the length and the warm-up of a run to the call log that it replays."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..call_log import CallLog
from ..errors import InputError
from ..findings import count

LEFT_OUT = "The run ends before the log does"


def check_replay(log: CallLog, hours: Any, runs: Any) -> CallLog:
    """The log, with a note if a run of these `hours` leaves calls out. Too many `runs` are refused."""
    try:
        hours, runs = float(hours), float(runs)
    except (TypeError, ValueError):
        return log  # The scenario refuses these, in its own words.
    if "run" in log.table and 1 < (held := log.table["run"].nunique()) < runs:
        raise InputError(f"The call log holds {held} runs, not {runs:g}. Lower --runs, or leave it out.")
    notes = [note for note in log.notes if not note.startswith(LEFT_OUT)]
    if late := int((log.table["time"] >= hours * 60).sum()):
        notes.append(f"{LEFT_OUT}, which leaves out {count(late, 'call')}. Raise --hours to replay all.")
        if first := _first_hour(log):
            notes[-1] += f" They count from a Monday's midnight, and the log begins at hour {first:g}."
    return log if tuple(notes) == log.notes else replace(log, notes=tuple(notes))


def check_warm_up(log: CallLog, warm_up: Any) -> tuple[CallLog, Any]:
    """Hours before a log begins would count as quiet ones, so a shorter warm-up is lengthened."""
    first = _first_hour(log)
    with suppress(TypeError, ValueError):
        if 0 <= float(warm_up) < first:
            note = (
                f"--warm-up counts from a Monday's midnight, and the log begins at hour {first:g}, so no "
                f"call is left out. To leave out its first day, give --warm-up {first + 24:g}."
            )
            return replace(log, notes=tuple(dict.fromkeys([*log.notes, note]))), first
    return log, warm_up


def _first_hour(log: CallLog) -> float:
    """The hour at which a record begins, its own warm-up included."""
    first = float(log.table["time"].min() // 60)
    return log.start if log.start <= first else 0.0
