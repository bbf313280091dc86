"""Location models: where the fleet's homes should be. A file for each model."""

from .placement import LOCATION_MODELS, TIME_LIMIT, Placement, locate
from .problem import busy_fraction

__all__ = ["LOCATION_MODELS", "TIME_LIMIT", "Placement", "busy_fraction", "locate"]
