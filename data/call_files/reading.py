"""From a table of calls to a `CallLog`. A row that cannot be read is a problem, and is never dropped."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import limits
from ..call_log import DRAWS, CallLog
from ..errors import InputError
from ..findings import Findings, count, some
from ..region import Region
from ..region_files import coordinates
from ..region_files.locating import locate_rows
from ..region_files.zones import Places
from ..tables import Source, Table, read_table
from ..tables.headers import names
from .clock import read_clock
from .dates import ORDERS

COLUMNS = {
    "time": names(
        "call time, datetime, timestamp, time of call, call datetime, received, time received, tijd, "
        "tijdstip, "
        "meldtijd, meldtijdstip, tijdstip melding, datumtijd, arrival time, start time, created, "
        "time of day, "
        "minutes, minute, minuten, seconds, t"
    ),
    "date": names("call date, datum, melddatum, incident date"),
    "zone": (),
    **dict.fromkeys(coordinates.COLUMNS, ()),
    "run": names("replication"),
    "call": names("call id, call number, incident, incident id, ritnummer, meldingnummer, id"),
    "counted": (),
    "transported": names("transport, to hospital, conveyed, vervoerd, vervoer"),
    "on_scene": names("on scene time, time on scene, scene time, ter plaatse, behandeltijd"),
    "at_hospital": names(
        "at hospital time, time at hospital, hospital time, handover, handover time, overdracht"
    ),
    **dict.fromkeys((draw for draw in DRAWS if draw.endswith("noise")), ()),
}
LEFT_OUT = "The run ends before the log does"


def read_calls(source: Source | CallLog, region: Region, date_order: str | None = None) -> CallLog:
    """The calls in a file, an `Upload` or a DataFrame, in order of time and in the zones of a region.

    `date_order` is `day-first` or `month-first`, for dates that do not show it. A `CallLog` is only checked.
    """
    if isinstance(source, CallLog):
        return _check_zones(source, region)
    if date_order not in (None, *ORDERS):
        raise InputError(f"date_order (--date-order) cannot be {date_order!r}. Give {' or '.join(ORDERS)}.")
    findings = Findings()
    table = read_table(source, COLUMNS, topic="calls", findings=findings)
    with findings.collecting():
        minutes, dated = read_clock(table, date_order)
        too_late = f"this call is over {limits.MAX_HOURS:,} hours from the start. Correct its time."
        table.refuse(minutes >= limits.MAX_HOURS * 60, lambda row: too_late)
        table.refuse(minutes < 0, lambda row: "the time is negative. Correct it.")
    with findings.collecting():
        zones = locate_rows(table, Places(region.zones, region.xy, region.latlon))
    draws, counted, runs = _draws(table), table.switches("counted", optional=True), _runs(table)
    findings.raise_problems()

    calls = pd.DataFrame({"time": minutes, "zone": np.array(region.zones, dtype=object)[zones], **draws})
    if runs.any():
        calls.insert(0, "run", runs)
    # Calls at the same moment follow their numbers, or else their zones: never the order of the rows.
    order = np.lexsort([*draws.values(), zones, _call_numbers(table, runs), minutes, runs])
    start = _start(table, minutes, counted, dated)
    _remark_on_gap(table, minutes)
    path = str(Path(source).expanduser().resolve()) if isinstance(source, str | Path) else ""
    return CallLog(calls.iloc[order].reset_index(drop=True), path, tuple(findings.assumed), start)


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
    return log if tuple(notes) == log.notes else replace(log, notes=tuple(notes))


def _check_zones(log: CallLog, region: Region) -> CallLog:
    if unknown := [zone for zone in log.table["zone"].unique() if zone not in region.index]:
        raise InputError(
            f"{log.source or 'The call log'} has calls in zones that are not in {region.name}: "
            f"{some(unknown)}. "
            "Give the --region that the calls belong to."
        )
    return log


def _draws(table: Table) -> dict[str, NDArray[np.float64]]:
    draws = {}
    for draw in (draw for draw in DRAWS if draw in table):
        if draw == "transported":
            draws[draw] = table.switches(draw, optional=True)
        elif draw.endswith("noise"):
            draws[draw] = table.numbers(draw, at_least=0, at_most=1e6, optional=True)
        else:
            draws[draw] = table.minutes(draw, optional=True, at_most=1e6)
            if (draws[draw] > 180).sum() > len(table) / 2 and not table.time_unit(draw):
                title = table.titles[draw]
                table.findings.assume(
                    f"{table.name}: {title} was read as minutes. If not, call it {title} (s)."
                )
    for draw in ("transported", "on_scene"):
        if draw in draws and (blank := int(np.isnan(draws[draw]).sum())):
            table.findings.assume(
                f"{table.name}: {draw} is empty for {count(blank, 'call')}, and is drawn there."
            )
    return draws


def _runs(table: Table) -> NDArray[np.int64]:
    """Each row's run, counted from 0 without gaps."""
    if "run" not in table:
        return np.zeros(len(table), dtype=np.int64)
    numbers, runs = np.unique(table.numbers("run", at_least=0, whole=True), return_inverse=True)
    if len(numbers) > 1 and "counted" not in table:
        table.findings.assume(
            f"{table.name}: its column run splits it into {len(numbers):,} separate replays."
        )
    return runs


def _call_numbers(table: Table, runs: NDArray[np.int64]) -> NDArray[np.float64]:
    if "call" not in table:
        return np.zeros(len(table))
    labels = pd.DataFrame({"run": runs, "call": table.cells["call"]})
    if len(again := np.flatnonzero(labels.duplicated() & (labels["call"] != ""))):
        table.findings.assume(
            f"{table.where(again[0])} repeats an earlier {table.titles['call']}, "
            f"as {count(len(again), 'row')} "
            "in all. Every row is replayed as a call."
        )
    return pd.to_numeric(labels["call"], errors="coerce").fillna(0).to_numpy(float)


def _start(table: Table, minutes: NDArray[np.float64], counted: NDArray[np.float64], dated: bool) -> float:
    """The hour from which calls count."""
    if not (counted == 0).any():
        # Minutes usually count from the start of the record, and dates from a Monday that may be days before.
        skips = dated or ("counted" not in table and minutes.min() >= 24 * 60)
        return float(minutes.min() // 60) if skips else 0.0
    last_uncounted = minutes[counted == 0].max()
    first_counted = minutes[counted != 0].min(
        initial=(last_uncounted // 60 + 1) * 60 if (counted == 0).all() else np.inf
    )
    if first_counted <= last_uncounted:
        raise InputError(
            f"{table.name}: a call that is not counted comes after one that is, so counted marks no warm-up. "
            "Remove that column, and give --warm-up."
        )
    # The warm-up ended between these two calls, most likely at a round number of hours.
    for step in (100, 24, 10, 1, 0.5, 0.25, 0.1, 0.01):
        hour = round(math.floor(first_counted / 60 / step) * step, 2)
        if last_uncounted < hour * 60 <= first_counted:
            return float(hour)
    return float(last_uncounted + first_counted) / 120


def _remark_on_gap(table: Table, minutes: NDArray[np.float64]) -> None:
    """One mistyped year stretches a replay, and every figure per hour with it."""
    order = np.argsort(minutes)
    gaps = np.diff(minutes[order])
    if len(gaps) and gaps.max() > max(30 * 24 * 60, gaps.sum() / 2):
        before, after = order[gaps.argmax() :][:2]
        table.findings.assume(
            f"{table.name} has no call for {gaps.max() / 1440:,.0f} days, "
            f"between rows {table.rows[before]} and "
            f"{table.rows[after]}. That time is replayed too."
        )
