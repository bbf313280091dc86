"""Searching by simulation: for the best parameters or homes, or for the smallest fleet that will do."""

from .fleet import FleetSize, smallest_fleet
from .rounds import Tuning, tune

__all__ = ["FleetSize", "Tuning", "smallest_fleet", "tune"]
