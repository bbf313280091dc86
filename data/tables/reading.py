"""Finding the table in a file: its sheet or separator, its header, and the rows that hold values."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import batched, chain, dropwhile

from ..errors import InputError
from ..findings import Findings, count, quote, some
from .cells import clean
from .headers import ALIASES, UNIT_OF, match_columns, simplify
from .sheets import SEPARATORS, Dialect, Row, Sheet, Source, open_sheets
from .table import Table

NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,: ]*([eE][+-]?\d+)?")
REMARK = re.compile(r"(?i)#\s|```|(sources?|notes?|bron):")
TOTALS = ("total", "totals", "grandtotal", "totaal", "eindtotaal")


@dataclass
class Layout:
    """Where the table is in a sheet."""

    sheet: Sheet
    header: Row
    columns: dict[str, list[int]]
    """The positions that fit each column, the best first."""


def read_table(
    source: Source,
    columns: Iterable[str] | Mapping[str, Sequence[str]],
    *,
    required: Iterable[str] = (),
    lone: str | None = None,
    is_value: Callable[[str], bool] = lambda cell: False,
    others: bool = False,
    topic: str = "given",
    dialect: Dialect | None = None,
    findings: Findings | None = None,
) -> Table:
    """The table in a CSV, TSV, text or .xlsx file, an `Upload` or a DataFrame, however it was saved.

        table = read_table(path, {"zone": (), "rate": ("calls", "meldingen")}, required=["zone", "rate"])
        zones, rates = table.zones("zone", region.zones), table.numbers("rate", at_least=0)

    `columns` are the names to look for, perhaps each with aliases beyond those in `headers.ALIASES`.
    A file with a single column is taken as the column `lone`, under any header or none; its values begin at
    the first number, or the first cell that `is_value`. With `others`, the remaining columns are kept too,
    under their own names. `topic` picks a workbook's sheet by name, and names a DataFrame in messages.

    A problem raises `InputError` with the file and row. Given `findings`, problems with rows and cells are
    gathered there instead. What the reader assumed is in `table.findings.assumed`.
    """
    strict, findings, dialect = findings is None, findings or Findings(), dialect or Dialect()
    sheets = open_sheets(source, topic, dialect, findings)
    table = find_table(sheets, columns, required, dialect, findings, lone, is_value, others)
    if strict:
        findings.raise_problems()
    return replace(table, strict=strict)


def find_table(
    sheets: list[Sheet],
    columns: Iterable[str] | Mapping[str, Sequence[str]],
    required: Iterable[str],
    dialect: Dialect,
    findings: Findings,
    lone: str | None = None,
    is_value: Callable[[str], bool] = lambda cell: False,
    others: bool = False,
) -> Table:
    """`read_table` for a source that is open already."""
    extra = columns if isinstance(columns, Mapping) else dict.fromkeys(columns, ())
    aliases = {name: (name, *ALIASES.get(name, ()), *more) for name, more in extra.items()}
    layouts = [_layout(sheet, aliases) for sheet in sheets]
    if lone and max(len(layout.columns) for layout in layouts) < 2:
        layouts = [found for sheet in sheets if (found := _list_layout(sheet, lone, is_value))] or layouts
    table = _extract(_choose(layouts), others, dialect, findings)
    if absent := [name for name in required if name not in table]:
        raise table.missing(" or for ".join(absent))
    if table.columns and not len(table) and not any(table.name in text for text in findings.problems):
        raise InputError(f"{table.name} has no rows under its column names. Add at least one.")
    return table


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
    position, value = filled[first][0]
    # A word may be a mistyped value, so above words only the top of the block is taken for a header.
    while (
        not NUMBER.fullmatch(value) and first > 1 and _continues(sheet.head[first - 2], sheet.head[first - 1])
    ):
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


def _continues(above: Row, row: Row) -> bool:
    return above[0] + 1 == row[0] and not REMARK.match(above[1][0]) and not match_columns(row[1], ALIASES)


def _choose(layouts: list[Layout]) -> Layout:
    best = max(layouts, key=lambda layout: len(layout.columns))
    equals = [layout.sheet.title for layout in layouts if len(layout.columns) == len(best.columns)]
    if best.sheet.title and best.columns and len(equals) > 1:
        name = best.sheet.name
        raise InputError(
            f'{name} has several sheets that fit: {some(equals)}. Name one, as in "{name}#{equals[0]}".'
        )
    return best


def _extract(layout: Layout, others: bool, dialect: Dialect, findings: Findings) -> Table:
    sheet, header = layout.sheet, [clean(cell) for cell in layout.header[1]]
    positions = _positions(layout, header, others, findings)
    cells: dict[str, list[str]] = {name: [] for name in positions}
    numbers = array("q")
    for batch in batched(body(sheet, layout.header, findings) if positions else (), 50_000):
        numbers.extend(number for number, _ in batch)
        for name, position in positions.items():
            column = [row[position] for _, row in batch]
            shared = {cell: cell for cell in column}  # Equal cells share memory, which matters in a long log.
            cells[name] += map(shared.__getitem__, column)
    titles = {name: header[position] for name, position in positions.items()}
    renamed = [name if title == name else f"{name} from {quote(title)}" for name, title in titles.items()]
    unused = [quote(title) for at, title in enumerate(header) if title and at not in positions.values()]
    findings.recognised.append(
        f"{sheet.name}: {count(len(numbers), 'row')}{form(sheet) if len(header) > 1 else ''}, "
        f"with {some(renamed, 12)}." + (f" Not used: {some(unused)}." if unused else "")
    )
    return Table(sheet, header, titles, cells, numbers, dialect, findings)


def _positions(layout: Layout, header: list[str], others: bool, findings: Findings) -> dict[str, int]:
    """The position of each column to keep."""
    where = f"{layout.sheet.name}, row {layout.header[0]}"
    positions = {name: fits[0] for name, fits in layout.columns.items()}
    twice = []
    for name, (best, *rest) in layout.columns.items():
        twice += [header[at] for at in rest if header[at].casefold() == header[best].casefold()]
        if rest and not others and name != "name":
            rivals = some([quote(header[at]) for at in rest])
            findings.assume(f"{where}: {name} was taken from {quote(header[best])}, not from {rivals}.")
    for at, title in enumerate(header if others else []):
        if title and at not in positions.values() and positions.setdefault(title, at) != at:
            twice.append(title)
    if twice:
        raise InputError(f"{where}: two columns are called {quote(twice[0])}. Remove or rename one.")
    return dict(sorted(positions.items(), key=lambda item: item[1]))


def form(sheet: Sheet) -> str:
    """How the rows were found, to follow their number in a note."""
    if sheet.title:
        return f" on sheet {quote(sheet.title)}"
    return f" split at {SEPARATORS.get(sheet.separator, sheet.separator)}" if sheet.separator else ""


def body(sheet: Sheet, header: Row, findings: Findings) -> Iterator[Row]:
    """The rows of values under a header, at least as wide as it. Any other row is left out with a word."""
    width, too_wide = len(header[1]), []
    rows = dropwhile(lambda row: row[0] <= header[0], sheet.rows())
    for (number, cells), first, last in _with_ends(rows):
        if (first or last or len(cells) < width or not cells[-1]) and (
            kind := _aside(cells, first, last, width)
        ):
            findings.assume(f"{sheet.name}, row {number} was left out as {kind}.")
        elif len(cells) > width and sheet.separator and any(map(str.strip, cells[width:])):
            too_wide.append(number)
        else:
            yield number, cells if len(cells) >= width else cells + [""] * (width - len(cells))
    cure = "Put quotes round a cell that holds the separator, such as a number with a decimal comma."
    findings.report(too_wide, lambda row: f"{sheet.name}, row {row} has more cells than the header. {cure}")


def _with_ends(rows: Iterator[Row]) -> Iterator[tuple[Row, bool, bool]]:
    """Each row, with whether it is the first and whether it is the last."""
    row, first = next(rows, None), True
    for following in chain(rows, [None]):
        if row:
            yield row, first, following is None
        row, first = following, False


def _aside(cells: list[str], first: bool, last: bool, width: int) -> str:
    """What a row is, if it is not a row of values."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    if len(filled) == 1 and REMARK.match(filled[0]):
        return "a remark"
    if last and not first and simplify(filled[0]) in TOTALS:
        return "a row of totals"
    if first and width > 1 and all(cell.strip("()[]").casefold() in ("-", "°", *UNIT_OF) for cell in filled):
        return "a row of units" if len(filled) > 1 or not filled[0].isalpha() else ""
    return ""
