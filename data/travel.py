"""Travel times that are worked out: over roads, or from coordinates alone."""

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import networkx as nx

# Short trips are slow: the root stands for getting up to speed and for side streets, the rest for main roads.
MINUTES_PER_ROOT_KM = 2.4
MINUTES_PER_KM = 0.5


def estimate_times(xy: NDArray[np.float64], access_minutes: float = 0.0) -> NDArray[np.float64]:
    """Siren minutes from straight-line distances, to two decimals."""
    times = np.empty((len(xy), len(xy)))
    for i, (x, y) in enumerate(xy):
        km = np.sqrt((xy[:, 0] - x) ** 2 + (xy[:, 1] - y) ** 2) / 1000
        times[i] = np.round(access_minutes + MINUTES_PER_ROOT_KM * np.sqrt(km) + MINUTES_PER_KM * km, 2)
    np.fill_diagonal(times, 0)
    return times


def shortest_paths(
    roads: "nx.DiGraph", access_minutes: float
) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
    """The times and predecessors between all nodes, in their order. No path means an infinite time."""
    import networkx as nx
    from scipy.sparse.csgraph import dijkstra

    # A sparse matrix stores its zeros, so an edge of no minutes remains an edge.
    edges = nx.to_scipy_sparse_array(roads, weight="minutes", dtype=np.float64)
    times, predecessors = dijkstra(edges, return_predecessors=True)
    times += access_minutes
    np.fill_diagonal(times, 0)
    return times, predecessors


def neighbours(xy: NDArray[np.float64]) -> list[tuple[int, int]]:
    """Pairs of points that lie next to each other, enough of them to connect all points."""
    from scipy.spatial import Delaunay, QhullError

    try:
        mesh = Delaunay(xy - xy.mean(axis=0))
    except QhullError:  # Fewer than three points, or all on one line.
        order = np.lexsort(xy.T).tolist()
        return list(pairwise(order))
    sides = [mesh.simplices[:, corners] for corners in ([0, 1], [1, 2], [0, 2])]
    # A point that coincides with another is in no triangle; `coplanar` pairs it with that other.
    pairs = np.unique(np.sort(np.vstack([*sides, mesh.coplanar[:, [0, 2]]]), axis=1), axis=0)
    return [(i, j) for i, j in pairs.tolist() if j < len(xy)]
