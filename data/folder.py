"""Opening a region folder."""

import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .errors import InputError, suggest
from .projection import Projection
from .region import Region, Site
from .travel import estimate_times, shortest_paths

BUNDLED = Path(__file__).parent / "regions"


def bundled_regions() -> list[str]:
    """The names that open a region without a folder."""
    return sorted(path.parent.name for path in BUNDLED.glob("*/zones.csv"))


def load_region(source: str | Path = "utrecht") -> Region:
    """A bundled region by its name, or the region in a folder."""
    if source in bundled_regions():
        return _bundled(source)
    if not Path(source).is_dir():
        raise InputError(f"There is no region or folder {source}. {suggest(str(source), bundled_regions())}")
    return _read(Path(source), str(source))


@cache
def _bundled(name: str) -> Region:
    return _read(BUNDLED / name, name)


def _read(folder: Path, source: str) -> Region:
    def table(name: str) -> Any:
        path = folder / f"{name}.csv"
        return pd.read_csv(path, dtype={"zone": str, "from": str, "to": str}) if path.exists() else None

    def toml(name: str) -> dict[str, Any]:
        path = folder / f"{name}.toml"
        return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}

    about = toml("region")
    tables = [table(name) for name in ("zones", "bases", "hospitals", "travel_times", "edges")]
    region = region_from_tables(*tables, about.get("name", folder.name), about.get("access_minutes"))
    return replace(
        region,
        source=source,
        defaults=toml("scenario"),
        credit=about.get("credit", ""),
        calibrated=about.get("calibrated", ""),
        estimated=region.estimated or about.get("estimated", False),
    )


def region_from_graph(graph: Any, bases: Any, hospitals: Any, name: str, access: float | None) -> Region:
    zones = pd.DataFrame([{**values, "zone": node} for node, values in graph.nodes(data=True)])
    edges = pd.DataFrame([{**v, "from": a, "to": b} for a, b, v in graph.edges(data=True)])
    return region_from_tables(
        zones, bases, hospitals, None, edges.assign(oneway=graph.is_directed()), name, access
    )


def region_from_tables(
    zones: Any, bases: Any, hospitals: Any, times: Any, edges: Any, name: str, access: float | None
) -> Region:
    ids = tuple(str(zone) for zone in zones["zone"])
    latlon = zones[["lat", "lon"]].to_numpy(float) if "lat" in zones else None
    xy = zones[["x", "y"]].to_numpy(float) if latlon is None else Projection.around(latlon).metres(latlon)

    def sites(table: Any, kind: str, limit: str) -> tuple[Site, ...]:
        table = table if isinstance(table, pd.DataFrame) else pd.DataFrame({"zone": table})
        found = []
        for n, row in enumerate(table.to_dict("records"), 1):
            if "zone" in row:
                zone = ids.index(str(row["zone"]))
            else:
                point = Projection.around(latlon).metres(np.array([[row["lat"], row["lon"]]]))
                zone = int(np.hypot(*(xy - point).T).argmin())
            capacity = None if pd.isna(row.get(limit)) else int(row[limit])
            found.append(Site(row.get("name", f"{kind} {n}"), zone, capacity))
        return tuple(found)

    roads = predecessors = None
    estimated = times is None and edges is None
    if estimated:
        times = estimate_times(xy, access)
    elif times is None:
        import networkx as nx

        roads = nx.DiGraph()
        roads.add_nodes_from(ids)
        for row in edges.to_dict("records"):
            ends = str(row["from"]), str(row["to"])
            for a, b in [ends] if row.get("oneway") == 1 else [ends, ends[::-1]]:
                roads.add_edge(a, b, minutes=float(row["minutes"]), kind=row.get("kind", "road"))
        times, predecessors = shortest_paths(roads, access or 0.0)
    elif isinstance(times, pd.DataFrame):
        times = times.set_index("from") if "from" in times else times
        times = times.rename(index=str, columns=str).loc[list(ids), list(ids)]
    return Region(
        name=name,
        zones=ids,
        zone_names=tuple(zones.get("name", [""] * len(ids))),
        xy=np.array(xy, order="C"),
        population=np.array(zones["population" if "population" in zones else "demand"], float),
        times=np.array(times, dtype=float, order="C"),
        bases=sites(bases, "Base", "capacity"),
        hospitals=sites(hospitals, "Hospital", "bays"),
        roads=roads,
        predecessors=predecessors,
        latlon=latlon,
        estimated=estimated,
        access_minutes=(access or 0.0) if roads is not None else 0.0,
    )
