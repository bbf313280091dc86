"""From degrees to metres on a flat map around the region."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS = 6_371_000.0


@dataclass(frozen=True)
class Projection:
    """Metres east and north of a centre, at the scale of the centre's latitude."""

    lat: float
    lon: float

    @classmethod
    def around(cls, latlon: NDArray[np.float64]) -> Self:
        """The projection centred on some points, which may straddle the date line."""
        lat, lon = latlon.T
        return cls(float(lat.mean()), float(lon[0] + _wrap(lon - lon[0]).mean()))

    def metres(self, latlon: NDArray[np.float64]) -> NDArray[np.float64]:
        """A row of x and y for each row of latitude and longitude."""
        east = _wrap(latlon[:, 1] - self.lon) * np.cos(np.radians(self.lat))
        return EARTH_RADIUS * np.radians(np.column_stack([east, latlon[:, 0] - self.lat]))

    def degrees(self, xy: NDArray[np.float64]) -> NDArray[np.float64]:
        """The inverse of `metres`."""
        east, north = np.degrees(xy / EARTH_RADIUS).T
        return np.column_stack([self.lat + north, _wrap(self.lon + east / np.cos(np.radians(self.lat)))])


def _wrap(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    return degrees - 360 * np.round(degrees / 360)
