"""The Numba plumbing under the policies and the fast engine. Nothing here knows about ambulances."""

from .cache import compiled, inlined, on_first_compile, step
from .struct import (
    Bools,
    Counts,
    Counts2,
    Floats,
    Floats2,
    Index,
    Indices,
    Indices2,
    Ints,
    Opaque,
    SteadyBool,
    SteadyFloat,
    Struct,
    direct,
    signed,
    unsigned,
)

__all__ = [
    "Bools",
    "Counts",
    "Counts2",
    "Floats",
    "Floats2",
    "Index",
    "Indices",
    "Indices2",
    "Ints",
    "Opaque",
    "SteadyBool",
    "SteadyFloat",
    "Struct",
    "compiled",
    "direct",
    "inlined",
    "on_first_compile",
    "signed",
    "step",
    "unsigned",
]
