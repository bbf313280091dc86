"""When each call came in, as minutes since a Monday's midnight."""

import math
import re
from datetime import date

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..errors import InputError
from ..findings import count, quote
from ..tables import Table
from ..tables.cells import MISSING, parse_number
from ..tables.headers import simplify
from .dates import DAY, SPREADSHEET_EPOCH, may_begin_with_year, parse_moment, possible_orders, split

UNIX_EPOCH = date(1970, 1, 1).toordinal()
COMPACT = r"(19|20)\d\d[01]\d[0-3]\d\d{4}(\d\d)?"
SPREADSHEET_DAYS = (32_874, 54_789)
"""1990 to 2050."""


def read_clock(table: Table, date_order: str | None) -> tuple[NDArray[np.float64], bool]:
    """The minutes of each row, NaN where a problem was reported, and whether they came from dates."""
    if "time" not in table and "date" not in table:
        raise table.missing("the time of the call")
    column = "time" if "time" in table else "date"
    sample = [cell.strip() for cell in table.cells[column][:200] if cell.strip().casefold() not in MISSING]

    def mostly(pattern: str) -> bool:
        return 2 * sum(bool(re.fullmatch(pattern, cell[:100])) for cell in sample) >= len(sample)

    if mostly(r"[+-]?[\d.,\s]*\d([eE][+-]?\d+)?\s*[a-z]*") and not mostly(
        rf"\d\d?\.\d\d?\.\d{{2,4}}.*|\d{{4}}\.\d\d?\.\d.*|{COMPACT}"
    ):
        if column == "date" or not _has_times_of_day(table, "date"):
            return _from_numbers(table, column)
        dates, numbers = quote(table.titles["date"]), quote(table.titles["time"])
        table.findings.assume(f"{table.name}: the time of a call was taken from {dates}, not from {numbers}.")
        return _from_dates(table, "date", date_order), True
    if mostly(r"(?i)\d+[:hu]\d\d([:.,]\d+)*\s*([ap]\.?m\.?)?\s*(z|[+-][\d:]+)?"):
        if "date" not in table or column == "date":
            table.findings.assume(
                f"{table.name} has times of day but no dates, so all calls count from one midnight."
            )
            return table.parse(column, _elapsed), False
        days = {cell: split(cell)[0] for cell in set(table.cells["date"])}
        pairs = zip(table.cells["date"], table.cells["time"], strict=True)
        table.cells["time"] = [f"{days[day]} {time.strip()}" if time.strip() else "" for day, time in pairs]
    return _from_dates(table, column, date_order), True


def _has_times_of_day(table: Table, column: str) -> bool:
    """Midnight does not count, since a spreadsheet adds that to a plain date."""
    clocks = (split(cell)[1] for cell in table.cells.get(column, [])[:200])
    return any(clock and int(clock["hour"]) % 12 + int(clock["minute"]) for clock in clocks)


def _elapsed(cell: str) -> float:
    """Minutes from h:mm or h:mm:ss, where the hours may pass 24."""
    if (clock := split(cell)[1]) and clock["half"]:
        return parse_moment(f"0001-01-01 {cell.strip()}", None)[1] / 60
    return parse_number(f"{cell.strip()}:00" if cell.count(":") == 1 else cell, ".", "min")


def _from_numbers(table: Table, column: str) -> tuple[NDArray[np.float64], bool]:
    numbers, title = table.minutes(column), table.titles[column]
    known = numbers[~np.isnan(numbers)]
    if table.time_unit(column) or "counted" in table or not len(known):
        return numbers, False
    if "date" in table and column == "time":
        raise InputError(
            f"{table.name} has dates, but {quote(title)} holds plain numbers. Write times of day as 13:45, "
            "or call the column minutes if it counts from the start."
        )
    if all(re.fullmatch(r"[012]\d[0-5]\d", cell) for cell in table.text(column)) and known.min() < 1000:
        row = int(np.nanargmin(numbers))
        cell = table.text(column)[row]
        raise InputError(
            f"{table.where(row)}: {title} {quote(cell)} may be a time of day. Write it as "
            f"{cell[:2]}:{cell[2:]}, or call the column minutes if it counts from the start."
        )
    if known.min() > limits.MAX_HOURS * 60:
        unit = "milliseconds" if known.min() > 1e11 else "seconds"
        table.findings.assume(
            f"{table.name}: {quote(title)} was read as {unit} since 1970, on the clock of UTC."
        )
        return _since_monday(UNIX_EPOCH * DAY + numbers / (1000 if unit == "milliseconds" else 1)), True
    if SPREADSHEET_DAYS[0] < known.min() and known.max() < min(SPREADSHEET_DAYS[1], known.min() + 3700):
        if not re.search("date|datum|stamp|stip", simplify(title)):
            raise InputError(
                f"{table.where(0)}: {title} {quote(table.cells[column][0])} may be minutes or a "
                "spreadsheet's "
                "day number. Call the column minutes or date, whichever it is."
            )
        table.findings.assume(f"{table.name}: {quote(title)} was read as a spreadsheet's day numbers.")
        return _since_monday(np.round((SPREADSHEET_EPOCH + numbers) * DAY)), True
    if column == "date":
        raise InputError(
            f"{table.name}: {quote(title)} holds no times of day. Write them as 2024-01-31 13:45."
        )
    table.findings.recognised.append(f"{table.name}: {quote(title)} was read as minutes.")
    return numbers, False


def _from_dates(table: Table, column: str, date_order: str | None) -> NDArray[np.float64]:
    cells = table.cells[column]
    order = date_order or _date_order(table, cells)
    offsets: dict[str, int | None] = {}

    def parse(cell: str) -> float:
        if cell.strip().casefold() in MISSING:
            return math.nan
        day, seconds, offsets[cell] = parse_moment(cell, order)
        return day * DAY + seconds - (offsets[cell] or 0)

    seconds = table.parse(column, parse)
    if np.isnan(seconds).all():
        return seconds
    # A date alone is read as a midnight, so the others need no second look.
    bare = [row for row in np.flatnonzero(seconds % DAY == 0).tolist() if not split(cells[row])[1]]
    if len(bare) == np.isfinite(seconds).sum():
        raise InputError(
            f"{table.name} has dates without times of day. Add them, as in 2024-01-31 13:45. If they stand "
            "in a column of their own, call it time."
        )
    if bare:
        table.findings.assume(
            f"{table.where(bare[0])} has no time of day, as {count(len(bare), 'row')} in all. "
            "Midnight is used."
        )
    if len(kinds := set(offsets.values())) > 1 and None in kinds:
        local = np.array([cell in offsets and offsets[cell] is None for cell in cells])
        table.refuse(local, lambda row: f"{quote(cells[row])} has no UTC offset, as other rows do. Add it.")
    elif len(kinds) > 1:
        table.findings.assume(
            f"{table.name} has several UTC offsets. Hours of the day follow the first call's."
        )
    return _since_monday(seconds + (offsets[cells[np.nanargmin(seconds)]] or 0))


def _date_order(table: Table, cells: list[str]) -> str | None:
    """The order of day and month that the dates prove, or None if it makes no difference."""
    beginnings = {cell[:24]: cell for cell in cells if not cell[:4].isdecimal()}
    days = list(dict.fromkeys(split(cell)[0] for cell in beginnings.values()))
    proofs = possible_orders(days)

    def where(proof: str) -> str:
        row = next(row for row, cell in enumerate(cells) if split(cell)[0] == proof)
        return f"row {table.rows[row]} ({proof})"

    if doubtful := may_begin_with_year(days):
        raise InputError(
            f"{table.name}, {where(doubtful)}: the dates may begin with the year. If so, write it in four "
            "digits. If not, give --date-order day-first or --date-order month-first."
        )
    orders = [order for order in proofs if order != "either"]
    if len(orders) == 2:
        raise InputError(
            f"{table.name} has the day first in {where(proofs['day-first'])} and the month first in "
            f"{where(proofs['month-first'])}. Write all dates in one way."
        )
    if not orders and proofs:
        raise InputError(
            f"{table.name}, {where(proofs['either'])}: no date shows whether the day or the month "
            "comes first. "
            "Give --date-order day-first or --date-order month-first."
        )
    return orders[0] if orders else None


def _since_monday(seconds: NDArray[np.float64]) -> NDArray[np.float64]:
    """Minutes since the Monday midnight before the first moment. Ordinal day 1 was a Monday."""
    monday = (np.nanmin(seconds) // DAY - 1) // 7 * 7 + 1
    return np.round(seconds - monday * DAY, 3) / 60
