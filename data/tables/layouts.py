"""Where the table is in a sheet: under a header that names its columns, or as a single list of values."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..findings import some
from .body import REMARK
from .cells import MISSING, clean
from .headers import match_columns
from .sheets import Row, Sheet

NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,: ]*([eE][+-]?\d+)?")
HEADER_WORD = re.compile(
    r"(?i)base|hospital|station|zone|code|post|location|locatie|standplaats|ziekenhui|minut"
)


@dataclass
class Layout:
    """Where the table is in a sheet."""

    sheet: Sheet
    header: Row
    columns: dict[str, list[int]]
    """The positions that fit each column, the best first."""


def find_layout(
    sheets: list[Sheet],
    aliases: Mapping[str, Sequence[str]],
    lone: str | None,
    is_value: Callable[[str], bool],
) -> Layout:
    """The layout that has most of the columns. See `read_table` for `lone` and `is_value`."""
    layouts = [_layout(sheet, aliases) for sheet in sheets]
    if lone and max(len(layout.columns) for layout in layouts) < 2:
        layouts = [found for sheet in sheets if (found := _list_layout(sheet, lone, is_value))] or layouts
    return _choose(layouts)


def _layout(sheet: Sheet, aliases: Mapping[str, Sequence[str]]) -> Layout:
    """The header is the row that names most columns; failing that, the first of the widest rows."""
    layouts = [Layout(sheet, row, match_columns(row[1], aliases)) for row in sheet.head]
    return max(layouts, key=lambda found: (len(found.columns), sum(map(bool, found.header[1]))))


def _list_layout(sheet: Sheet, column: str, is_value: Callable[[str], bool]) -> Layout | None:
    """The layout of a sheet that is one column of values, perhaps under titles."""
    if sheet.separator == " ":
        return None
    if sheet.separator == "," and _split_at_decimal_commas(sheet):
        rows = sheet.rows
        sheet = Sheet(sheet.name, lambda: ((number, [",".join(cells)]) for number, cells in rows()), ";")
    filled = [[(at, clean(cell)) for at, cell in enumerate(cells) if cell.strip()] for _, cells in sheet.head]
    first = next(
        (n for n, row in enumerate(filled) if NUMBER.fullmatch(row[0][1]) or is_value(row[0][1])), None
    )
    if first is None or any(len(row) > 1 for row in filled[first:]):
        return None
    position = filled[first][0][0]
    if "\t" in sheet.head[first][1][position].strip():  # Columns that this separator has not split.
        return None
    # What lies just above may be a spoiled value, which must be reported and not taken for the header.
    while first and not _is_header(sheet.head[:first]):
        first -= 1
    number, cells = sheet.head[first - 1] if first else (0, [])
    title = " ".join(cell for cell in cells if cell.strip()) or column
    return Layout(sheet, (number, [""] * position + [title]), {column: [position]})


def _split_at_decimal_commas(sheet: Sheet) -> bool:
    """Whether commas split the numbers under a header of one cell."""
    lines = [(",".join(cells).strip(), len(cells)) for _, cells in sheet.head]
    first = next((n for n, (line, _) in enumerate(lines) if NUMBER.fullmatch(line)), 0)
    numbers = all(re.fullmatch(r"-?[\d.]+(,\d+)?", line) for line, _ in lines[first:])
    unsplit = any(width == 1 for _, width in lines[max(first - 1, 0) :])
    return numbers and unsplit and any(width == 2 for _, width in lines[first:])


def _is_header(rows: list[Row]) -> bool:
    """Whether the last of these rows heads a list: it reads like a header, or no text is right above it."""
    number, cells = rows[-1]
    text = clean("".join(cells))
    if text.casefold() in MISSING or re.fullmatch(r"#[A-Z/0]+[!?]", text):
        return False
    under_text = len(rows) > 1 and rows[-2][0] == number - 1 and not REMARK.match(rows[-2][1][0])
    return bool(HEADER_WORD.search(text)) or not under_text


def _choose(layouts: list[Layout]) -> Layout:
    best = max(layouts, key=lambda layout: len(layout.columns))
    equals = [layout.sheet.title for layout in layouts if len(layout.columns) == len(best.columns)]
    if best.sheet.title and best.columns and len(equals) > 1:
        name = best.sheet.name
        raise InputError(
            f'{name} has several sheets that fit: {some(equals)}. Name one, as in "{name}#{equals[0]}".'
        )
    return best
