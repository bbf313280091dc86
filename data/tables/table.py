"""A table that has been found in a file, and its columns as ids, numbers or text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..findings import Findings, quote, some
from .cells import AMBIGUOUS, MINUTES_IN, CellError, clean, decimal_mark, parse_number, parse_switch
from .headers import unit_in
from .ids import ZoneFinder, restore_ids
from .sheets import Dialect, Sheet

MARKS = {"point": ".", "comma": ","}
SAMPLE = 2000


@dataclass
class Table:
    """Columns of cells under the names that were asked for. Each method reads one column."""

    sheet: Sheet
    header: list[str]
    """All column names, as the file spells them."""
    titles: dict[str, str]
    """The file's own name for each column that was found."""
    cells: dict[str, list[str]]
    rows: Sequence[int]
    """The number in the file of each row."""
    dialect: Dialect
    findings: Findings
    strict: bool = False
    """Whether a problem raises `InputError` at once, or only joins `findings`."""

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    @property
    def name(self) -> str:
        return self.sheet.name

    @property
    def columns(self) -> list[str]:
        return list(self.cells)

    def where(self, row: int) -> str:
        """The file and row number of the row at a position, to begin a message with."""
        return f"{self.name}, row {self.rows[row]}"

    def missing(self, wanted: str) -> InputError:
        """The error for a table that lacks a column."""
        has = some([quote(clean(title)) for title in self.header if title.strip()], 12)
        return InputError(f"{self.name} has no column for {wanted}. It has {has}. Add or rename a column.")

    def refuse(self, faulty: NDArray[np.bool_], describe: Callable[[int], str]) -> None:
        """Report a problem with each row that is `faulty`."""
        rows = np.flatnonzero(faulty).tolist()
        self.findings.report(rows, lambda row: f"{self.where(row)}: {describe(row)}")
        if self.strict:
            self.findings.raise_problems()

    def text(self, column: str) -> list[str]:
        """Tidy text; all empty if the table has no such column."""
        return [clean(cell) for cell in self.cells[column]] if column in self else [""] * len(self)

    def ids(self, column: str) -> list[str]:
        """Ids as text, freed of the `.0` that a spreadsheet may have added."""
        return restore_ids(self.cells[column])

    def zones(self, column: str, zones: Sequence[str], optional: bool = False) -> NDArray[np.int64]:
        """The position in `zones` of each id; -1 where there is none."""
        find = ZoneFinder(zones)
        hints = iter(range(20))  # Looking for a near miss is slow.

        def parse(cell: str) -> float:
            if (position := find(cell)) is not None:
                return position
            if not clean(cell):
                return np.nan
            close = next(hints, None) is not None and get_close_matches(clean(cell)[:40], zones, 1, 0.75)
            guess = f" Did you mean {close[0]}?" if close else ""
            raise CellError(
                f"{quote(clean(cell))} is not among the zones.{guess} Correct it or add the zone."
            )

        return np.nan_to_num(self.parse(column, parse, optional), nan=-1).astype(np.int64)

    def numbers(
        self,
        column: str,
        *,
        at_least: float = -np.inf,
        at_most: float = np.inf,
        whole: bool = False,
        optional: bool = False,
    ) -> NDArray[np.float64]:
        """Finite numbers within bounds. If `optional`, empty cells and a missing column give NaN."""
        mark = self.mark(column)
        values = self.parse(column, lambda cell: parse_number(cell, mark), optional)
        if whole:
            self.refuse(values % 1 > 0, lambda row: f"{self._show(column, row)} must be a whole number.")
        return self._bounded(column, values, at_least, at_most)

    def minutes(
        self, column: str, *, seconds: bool = False, at_most: float = np.inf, optional: bool = False
    ) -> NDArray[np.float64]:
        """Durations in minutes, from h:mm:ss or from numbers in the unit that the column's name gives."""
        mark, unit = self.mark(column), self.time_unit(column) or ("s" if seconds else "min")
        if unit != "min":
            self.findings.recognised.append(
                f"{self.name}: {'seconds' if unit == 's' else 'hours'} became minutes."
            )
        values = self.parse(column, lambda cell: parse_number(cell, mark, unit), optional)
        return self._bounded(column, values, 0, at_most)

    def switches(self, column: str, optional: bool = False) -> NDArray[np.float64]:
        """1 for yes and 0 for no, in their usual spellings."""
        return self.parse(column, parse_switch, optional)

    def parse(
        self, column: str, parse: Callable[[str], float], optional: bool = False
    ) -> NDArray[np.float64]:
        """Each cell through a function, which gives NaN for an empty cell or raises `CellError`."""
        if column not in self:
            if not optional:
                raise self.missing(column)
            return np.full(len(self), np.nan)
        cells, title = self.cells[column], self.titles[column]
        known, faults = dict.fromkeys(cells, np.nan), {}
        for cell in known:
            try:
                known[cell] = parse(cell)
            except CellError as error:
                faults[cell] = str(error)
        values = np.fromiter(map(known.__getitem__, cells), np.float64, len(cells))
        faulty = np.isnan(values)
        if optional:
            faulty = np.array([cell in faults for cell in cells] if faults else [], dtype=bool)
        self.refuse(faulty, lambda row: f"{title} {faults.get(cells[row], 'has no value. Fill it in.')}")
        return values

    def time_unit(self, column: str) -> str:
        """The unit of time in a column's name, if it has one."""
        unit = unit_in(self.titles.get(column, ""))
        return unit if unit in MINUTES_IN else ""

    def mark(self, column: str) -> str | None:
        """The decimal mark of a column: the user's word, else its own evidence, else that of the table."""
        if self.dialect.decimal:
            return MARKS[self.dialect.decimal]
        own = self._sample(column)
        if mark := decimal_mark(own):
            return mark
        unclear = [cell for cell in own if AMBIGUOUS.fullmatch(cell.strip())]
        # Between commas, and in cells that have a type, a point is what a program writes for decimals.
        if self.sheet.separator in ("", ",") and not any("," in cell for cell in unclear):
            return "."
        others = (self._sample(name) for name in self.cells if name not in ("zone", "from", "to"))
        return decimal_mark(chain.from_iterable(others))

    def _sample(self, column: str) -> list[str]:
        cells = self.cells.get(column, [])[:SAMPLE]
        # Degrees never run into thousands, so 5,030 shows its decimal mark as plainly as 5,0300 does.
        return [f"{cell.strip()}0" for cell in cells] if column in ("lat", "lon") else cells

    def _bounded(
        self, column: str, values: NDArray[np.float64], low: float, high: float
    ) -> NDArray[np.float64]:
        least = "is negative" if low == 0 else f"is below {low:,.10g}"
        self.refuse(values < low, lambda row: f"{self._show(column, row)} {least}. Correct it.")
        self.refuse(
            values > high, lambda row: f"{self._show(column, row)} is above {high:,.10g}. Correct it."
        )
        return np.where((values < low) | (values > high), np.nan, values)

    def _show(self, column: str, row: int) -> str:
        return f"{self.titles[column]} {quote(clean(self.cells[column][row]))}"
