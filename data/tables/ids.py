"""Zone ids are text, but spreadsheets treat them as numbers. This undoes the harm."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from .cells import clean


def restore_ids(cells: Sequence[str]) -> list[str]:
    """A list of ids, with 3417.0 as 3417. Among ids with real decimals, such as 8350090.20, zeros stay."""
    ids = [re.sub(r"^(\d+),(\d{1,2})$", r"\1.\2", clean(cell)) for cell in cells]
    if any(re.fullmatch(r"\d+\.\d+", zone) and not zone.endswith(".0") for zone in ids):
        return ids
    return [zone[:-2] if re.fullmatch(r"\d+\.0", zone) else zone for zone in ids]


class ZoneFinder:
    """Finds a zone by its id, or else by a spelling that can mean no other: 123 for 0123, `a` for `A`."""

    def __init__(self, zones: Sequence[str]) -> None:
        self.exact = {zone: position for position, zone in reversed(list(enumerate(zones))) if zone}
        uses = Counter(map(_essence, self.exact))
        self.loose = {_essence(zone): at for zone, at in self.exact.items() if uses[_essence(zone)] == 1}

    def __call__(self, cell: str) -> int | None:
        """The zone's position, if there is one."""
        if cell in self.exact:
            return self.exact[cell]
        zone = clean(cell)
        return self.exact.get(zone, self.loose.get(_essence(zone)))


def _essence(zone: str) -> str:
    zone = unicodedata.normalize("NFKC", zone).casefold().replace(" ", "")
    if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", zone):
        zone = re.sub("[.,]", "", zone)
    elif re.fullmatch(r"\d[.,]\d{1,15}e\+\d\d", zone):
        zone = f"{float(zone.replace(',', '.')):f}"
    if number := re.fullmatch(r"(\d+)(?:[.,](\d*))?", zone):
        return f"{number[1].lstrip('0')}.{(number[2] or '').rstrip('0')}"
    return zone
