"""Dates with times of day, in their common spellings."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime
from functools import lru_cache

from ..findings import quote
from ..tables.cells import CellError, clean

DAY = 24 * 60 * 60
SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal()
ORDERS = ("day-first", "month-first")
MONTHS = {
    name: number
    for number, names in enumerate(
        ["jan", "feb", "mar mrt maa", "apr", "may mei", "jun", "jul", "aug", "sep", "oct okt", "nov", "dec"],
        1,
    )
    for name in names.split()
}
WEEKDAY = re.compile(r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|[a-z]+dag|ma|di|wo|do|vr|za|zo)\b[.,]?\s*")
CLOCK = re.compile(
    r"(?:^|(?<=[\st,_]))(?P<hour>\d{1,2})[:.hu](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?\s*(?P<utc>z|utc|gmt)?\s*(?P<offset>[+-]\d\d(?::?\d\d)?)?$"
)
NUMERIC = re.compile(r"(\d{1,2})[-/. ](\d{1,2})[-/. ](\d{4}|\d\d)")


def split(cell: str) -> tuple[str, re.Match[str] | None]:
    """The date in a cell, and its time of day if it has one."""
    text = unicodedata.normalize("NFKC", clean(cell[:100])).casefold()
    if compact := re.fullmatch(r"(\d{8})t?(\d\d)(\d\d)(\d\d)?(z?)", text):
        text = "{} {}:{}:{}{}".format(*compact.groups("00"))
    clock = None if NUMERIC.fullmatch(text) and ":" not in text else CLOCK.search(text)
    day = text[: clock.start()] if clock else text
    return re.sub(r"(?:(?<=\d)t|\s+(?:at|om))?[\s,_]*$", "", WEEKDAY.sub("", day)), clock


def possible_orders(days: Iterable[str]) -> dict[str, str]:
    """For each order of day and month, a date that proves it; under `either`, one that depends on it."""
    proofs: dict[str, str] = {}
    for day in days:
        first, second = map(int, match.group(1, 2)) if (match := NUMERIC.fullmatch(day)) else (0, 0)
        if first != second and min(first, second) <= 12:
            proofs.setdefault("day-first" if first > 12 else "month-first" if second > 12 else "either", day)
    return proofs


def may_begin_with_year(days: Iterable[str]) -> str | None:
    """A date such as 24-03-04, if their last part varies more than their first, as no year would."""
    short = [match for day in days if (match := NUMERIC.fullmatch(day)) and len(match[3]) == 2]
    firsts, lasts = ({match[part] for match in short} for part in (1, 3))
    return short[0][0] if len(lasts) > len(firsts) else None


def parse_moment(cell: str, order: str | None) -> tuple[int, float, int | None]:
    """A cell's day as an ordinal, its seconds since midnight, and its seconds ahead of UTC if it says so."""
    if len(cell) > 15 and cell[4] == "-":
        try:  # The standard form, which is much quicker to read.
            moment = datetime.fromisoformat(cell)
            seconds = moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6
            offset = moment.utcoffset()
            return moment.toordinal(), seconds, None if offset is None else int(offset.total_seconds())
        except ValueError:
            pass
    day, clock = split(cell)
    try:
        return _ordinal(day, order), *(clock_seconds(clock) if clock else (0.0, None))
    except (ValueError, LookupError):
        read_as = f", read {order}" if order and NUMERIC.fullmatch(day) else ""
        raise CellError(
            f"{quote(cell)} is no date and time{read_as}. Write it as 2024-01-31 13:45."
        ) from None


def clock_seconds(clock: re.Match[str]) -> tuple[float, int | None]:
    """The seconds since midnight, and those ahead of UTC."""
    hour, minute, second = (
        int(clock["hour"]),
        int(clock["minute"]),
        float((clock["second"] or "0").replace(",", ".")),
    )
    if clock["half"] and hour <= 12:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    seconds = hour * 3600 + minute * 60 + second
    if minute > 59 or second >= 61 or seconds > DAY:
        raise ValueError("no time of day")
    if offset := (clock["offset"] or "").replace(":", ""):
        return seconds, int(offset[:3]) * 3600 + int(offset[0] + (offset[3:] or "0")) * 60
    return seconds, 0 if clock["utc"] else None


@lru_cache(maxsize=10_000)
def _ordinal(text: str, order: str | None) -> int:
    if re.fullmatch(r"[345]\d{4}", text):
        return SPREADSHEET_EPOCH + int(text)
    if match := re.fullmatch(r"(\d{4})[-/. ](\d{1,2})[-/. ](\d{1,2})", text) or re.fullmatch(
        r"(\d{4})(\d\d)(\d\d)", text
    ):
        year, month, day = match.groups()
    elif match := NUMERIC.fullmatch(text):
        day, month, year = match.group(2, 1, 3) if order == "month-first" else match.groups()
    else:
        text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)
        (name,), (day, year) = re.findall(r"[a-z]+", text), re.findall(r"\d+", text)
        month = str(MONTHS[name[:3]])
        if len(day) == 4:
            day, year = year, day
    century = 0 if len(year) > 2 else 2000 if int(year) < 70 else 1900
    return date(century + int(year[:5]), int(month), int(day[:3])).toordinal()
