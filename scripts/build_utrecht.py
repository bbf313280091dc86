"""Estimate the roads of the bundled Utrecht from its zones' coordinates."""

from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import Delaunay

FOLDER = Path(__file__).resolve().parents[1] / "data" / "regions" / "utrecht"
MOTORWAYS = {
    "A1": "3755 3741 3752 3828 3822 3821",
    "A2": "1391 1396 3634 3621 3606 3542 3543 3545 3528 3437 3435 4131",
    "A12": "3447 3449 3454 3528 3526 3525 3524 3981 3972 3951 3953 3905",
    "A27": "4131 3439 3992 3524 3584 3573 3737 3739 3755",
    "A28": "3584 3705 3712 3769 3818 3832 3816 3821 3826",
}


def main() -> None:
    zones = pd.read_csv(FOLDER / "zones.csv", dtype={"zone": str})
    lat, lon = np.radians(zones[["lat", "lon"]].to_numpy()).T
    points = 6371 * np.column_stack([(lon - lon.mean()) * np.cos(lat.mean()), lat - lat.mean()])
    km = dict(zip(zones.zone, points, strict=True))
    edges = {}
    for triangle in Delaunay(points).simplices:
        for a, b in combinations(sorted(zones.zone[triangle]), 2):
            if (length := np.hypot(*(km[a] - km[b]))) < 8 and (a >= "4121") == (b >= "4121"):
                edges[a, b] = (0.10 + 0.96 * length, "road")
    for route in MOTORWAYS.values():
        for a, b in map(sorted, pairwise(route.split())):
            edges[a, b] = (0.67 * np.hypot(*(km[a] - km[b])), "motorway")
    rows = [f"{a},{b},{minutes:.2f},{kind}\n" for (a, b), (minutes, kind) in sorted(edges.items())]
    (FOLDER / "edges.csv").write_bytes("".join(["from,to,minutes,kind\n", *rows]).encode())


if __name__ == "__main__":
    main()
