"""Opening a region folder."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd

from .region import Region, Site


def load_region(source: str | Path = "utrecht") -> Region:
    """The region in a folder of clean files with a matrix."""
    folder = Path(source)
    zones = pd.read_csv(folder / "zones.csv", dtype={"zone": str})
    ids = tuple(zones.zone)
    times = pd.read_csv(folder / "travel_times.csv", dtype={"from": str}).set_index("from")
    latlon = zones[["lat", "lon"]].to_numpy()
    lat, lon = np.radians(latlon).T

    def sites(name: str) -> tuple[Site, ...]:
        table = pd.read_csv(folder / name, dtype=str)
        return tuple(Site(name, ids.index(zone)) for name, zone in zip(table.name, table.zone, strict=True))

    defaults = folder / "scenario.toml"
    return Region(
        name=folder.name,
        zones=ids,
        zone_names=tuple(zones.get("name", [""] * len(ids))),
        xy=6_371_000 * np.column_stack([(lon - lon.mean()) * np.cos(lat.mean()), lat - lat.mean()]),
        population=zones.population.to_numpy(float),
        times=np.ascontiguousarray(times.loc[list(ids), list(ids)].to_numpy(float)),
        bases=sites("bases.csv"),
        hospitals=sites("hospitals.csv"),
        latlon=latlon,
        source=str(source),
        defaults=tomllib.loads(defaults.read_text()) if defaults.exists() else {},
    )
