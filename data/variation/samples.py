"""The distribution of a service time: a name, or a sample of minutes."""

from typing import Any

from ..errors import InputError
from .values import is_table, label, numbers

DISTRIBUTIONS = ("fixed", "exponential", "gamma", "lognormal")
LONGEST = 7 * 24 * 60


def read_distribution(name: str, value: Any) -> str | tuple[float, ...]:
    if isinstance(value, str) and value.lower() in DISTRIBUTIONS:
        return value.lower()
    if is_table(name, value, DISTRIBUTIONS):
        from ..tables import read_table

        column = name.removesuffix("_distribution")
        table = read_table(
            value, {column: (), "minutes": ("duration", "duur")}, lone="minutes", topic="sample"
        )
        return tuple(table.minutes(column if column in table else "minutes", at_most=LONGEST).tolist())
    if not (sample := numbers(name, value, 0, LONGEST)):
        raise InputError(f"{label(name)} is an empty sample. Give at least one time in minutes.")
    return sample
