"""Regions from DataFrames and graphs, through the same checks as files."""

import warnings
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..findings import Findings
from ..region import Region
from ..tables import Dialect
from ..tables.headers import ALIASES, match_columns
from .about import About
from .assembly import RegionFiles, assemble
from .speeds import looks_like_seconds
from .zones import COLUMNS, read_zones

if TYPE_CHECKING:
    import networkx as nx


def region_from_tables(
    zones: Any, bases: Any, hospitals: Any, times: Any, edges: Any, name: str, access_minutes: float
) -> Region:
    """See `Region.from_tables`."""
    if times is not None and edges is not None:
        raise InputError("Give times or edges, not both.")
    zones = _with_ids(pd.DataFrame(zones) if isinstance(zones, dict | list) else zones)
    files = RegionFiles(zones, _sites(bases), _sites(hospitals), edges=edges)
    if times is not None:
        files = replace(files, times=_labelled(times, zones))
    elif isinstance(edges, pd.DataFrame) and edges.empty and len(zones) == 1:
        only = read_zones(zones, "", Dialect(), Findings()).places.ids
        files = replace(files, edges=pd.DataFrame({"from": only, "to": only, "minutes": 0}))
    about = About(name, access_minutes=float(access_minutes or 0), time_unit="minutes")
    region = assemble(files, about, Findings())
    if looks_like_seconds(region.xy, region.times):
        doubt = f"The times of {name} look like seconds, but were taken as minutes. If need be, divide by 60."
        warnings.warn(doubt, stacklevel=3)
        return replace(region, notes=(*region.notes, doubt))
    return region


def region_from_graph(
    graph: "nx.Graph", bases: Any, hospitals: Any, name: str, access_minutes: float
) -> Region:
    """See `Region.from_graph`."""
    zones = pd.DataFrame([{**values, "zone": str(node)} for node, values in graph.nodes(data=True)])
    if "pos" in zones and "x" not in zones:  # NetworkX's own convention.
        zones[["x", "y"]] = [pos[:2] if np.ndim(pos) else (None, None) for pos in zones["pos"]]
    edges = pd.DataFrame(
        [{**values, "from": str(a), "to": str(b)} for a, b, values in graph.edges(data=True)]
    )
    if graph.is_directed():
        edges["oneway"] = True
    if "weight" in edges and not match_columns(
        [str(name) for name in edges], {"minutes": ALIASES["minutes"]}
    ):
        edges["minutes"] = edges["weight"]
    if edges.empty and len(zones) > 1:
        raise InputError("The graph has no edges. Add them, each with its minutes.")
    return region_from_tables(zones, bases, hospitals, None, edges, name, access_minutes)


def _with_ids(zones: Any) -> Any:
    """Zones that have no column of ids are known by their index."""
    if not isinstance(zones, pd.DataFrame) or zones.index.name is not None:
        return zones
    columns = {"zone": (*ALIASES["zone"], *COLUMNS["zone"])}
    has_ids = match_columns([str(name) for name in zones.columns], columns)
    named_only = isinstance(zones.index, pd.RangeIndex) and "name" in zones
    return zones if has_ids or named_only else zones.rename_axis("zone")


def _sites(sites: Any) -> Any:
    if isinstance(sites, pd.DataFrame | dict):
        return pd.DataFrame(sites)
    if isinstance(sites, str) or not np.iterable(sites):
        raise InputError(
            f"Bases and hospitals are DataFrames or lists of zone ids, and {sites!r} is neither."
        )
    return pd.DataFrame({"zone": [str(zone) for zone in sites]})


def _labelled(times: Any, zones: Any) -> pd.DataFrame:
    """Times with their labels in the table itself, as a file has them."""
    if isinstance(times, pd.DataFrame) and not isinstance(times.columns, pd.RangeIndex):
        labels_in_index = set(map(str, times.index)) == set(map(str, times.columns))
        return times.rename_axis("from") if labels_in_index else times
    ids = read_zones(zones, "", Dialect(), Findings()).places.ids
    cells = np.array(times, dtype=object)
    if cells.shape != (len(ids), len(ids)):
        raise InputError(
            f"The times have shape {cells.shape}. Give a row and a column for each of {len(ids)} zones."
        )
    return pd.DataFrame(cells, index=pd.Index(ids, name="from"), columns=ids)
