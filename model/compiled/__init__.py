"""The Numba plumbing under the policies and the fast engine. Nothing here knows about ambulances."""

from .cache import compiled, inlined, on_first_compile
from .struct import Bools, Floats, Floats2, Indices, Indices2, Ints, Opaque, Struct

__all__ = [
    "Bools",
    "Floats",
    "Floats2",
    "Indices",
    "Indices2",
    "Ints",
    "Opaque",
    "Struct",
    "compiled",
    "inlined",
    "on_first_compile",
]
