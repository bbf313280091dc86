"""The luck that belongs to a call."""

from typing import NamedTuple


class Draws(NamedTuple):
    """A call's luck, fixed when it arrives so that every policy meets the same. No policy may read it."""

    transported: bool
    on_scene: float
    at_hospital: float
    scene_noise: float
    hospital_noise: float
    base_noise: float
