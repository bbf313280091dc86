"""Estimate the roads of the bundled Utrecht: writes its edges.csv and region.toml.

No real travel times may be shipped, so they follow from the zones' coordinates, a sketch of the main roads
and waters, and a handful of constants. The README beside the data explains the method.
"""

from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
import pandas as pd
import tomli_w
from shapely import LineString

from ambusim.data import Region, load_region
from ambusim.data.projection import Projection
from ambusim.data.travel import neighbours

FOLDER = Path(__file__).resolve().parents[1] / "data" / "regions" / "utrecht"


class Minutes(NamedTuple):
    """What a trip with the siren on is made of."""

    access: float
    """Once a trip, to leave one zone and reach the address in another."""
    junction: float
    """Once an edge. Edges are short in towns, so this makes towns slow."""
    bridge: float
    """The detour of a local road that crosses the Amsterdam-Rhine Canal."""
    local_km: float
    provincial_km: float
    motorway_km: float


FITTED = Minutes(access=1.93, junction=0.11, bridge=0.33, local_km=1.1, provincial_km=0.93, motorway_km=0.68)
"""From `--fit`."""

SPEED = 0.991
"""All times are divided by this. From `--calibrate`."""

LONGEST_LOCAL_KM = 8
SOUTH_OF_THE_LEK = {"4121", "4122", "4124", "4131", "4132", "4133"}
# fmt: off
CANAL = LineString([
    (52.290, 5.015), (52.270, 5.018), (52.228, 5.007), (52.195, 4.997), (52.172, 4.995), (52.150, 5.015),
    (52.133, 5.040), (52.115, 5.068), (52.100, 5.078), (52.075, 5.085), (52.060, 5.100), (52.040, 5.115),
    (52.020, 5.130), (52.000, 5.190), (51.985, 5.260), (51.965, 5.355),
])
# fmt: on

MAIN_ROADS = {
    "N199": "3824 3751",
    "N201": "1427 3643 3645 3634 3633",
    "N204": "3447 3461 3417 3405 3411",
    "N210": "3435 3404 3412 3411",
    "N212": "3648 3471 3444",
    "N224": "3707 3711 3931 3927",
    "N225": "3709 3972 3941 3956 3958 3922 3921 3912 3911",
    "N226": "3956 3953 3931 3832",
    "N227": "3945 3947 3941 3951 3832",
    "N228": "3454 3417 3425 3421",
    "N229": "3981 3984 3985 3945 3962",
    "N230": "3542 3604 3565 3566 3737",
    "N233": "3911 3903 3907 3902",
    "N234": "3738 3723 3761",
    "N237": "3731 3732 3712 3769 3818",
    "A1": "3755 3741 3824 3826",
    "A2": "1391 3634 3626 3542 3545 3528 3435 4131 4122",
    "A12": "3447 3454 3528 3526 3585 3981 3709 3951 3953 3905",
    "A27": "4131 3439 3585 3584 3573 3737 3739 3755",
    "A28": "3584 3706 3712 3832 3816 3821 3826",
}
"""The zones along each provincial road (N) and motorway (A)."""

THESIS_LATE = 0.0894
"""The share of calls that the thesis's benchmark reaches late."""

ABOUT = {
    "format": 1,
    "name": "Utrecht",
    "source": "J. van der Zee, Dynamic Ambulance Redeployment and Ambulance Dispatching, BSc thesis, "
    "Erasmus University Rotterdam, 2016, Tables 8 to 10",
    "credit": "Zones, 2008 populations, bases and hospitals: van der Zee (2016). "
    "Coordinates: BAG, Kadaster, through BAGdata.nl (CC0).",
    "estimated": True,
    "calibrated": f"Their overall speed is calibrated so that the benchmark is {THESIS_LATE:.2%} late, "
    "as in the thesis.",
}

REFERENCE_SCALE = 1.116
"""How much slower the thesis's 2009 travel times are than those of 2022, on average."""


def read(name: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / f"{name}.csv", dtype={"zone": str}, encoding="utf-8")


def sketch_roads() -> pd.DataFrame:
    """A row for each edge: its ends, its class of road, its length and whether it needs a bridge."""
    zones = read("zones").set_index("zone")
    latlon = zones[["lat", "lon"]].to_numpy()
    xy = Projection.around(latlon).metres(latlon)
    km = np.linalg.norm(xy[:, None] - xy, axis=2) / 1000
    south = zones.index.isin(SOUTH_OF_THE_LEK)

    roads = {
        (i, j): "local" for i, j in neighbours(xy) if km[i, j] < LONGEST_LOCAL_KM and south[i] == south[j]
    }
    for name, route in MAIN_ROADS.items():
        for i, j in pairwise(zones.index.get_loc(zone) for zone in route.split()):
            roads[min(i, j), max(i, j)] = "motorway" if name.startswith("A") else "provincial"
    rows = [
        (*zones.index[[i, j]], road, km[i, j], road == "local" and CANAL.crosses(LineString(latlon[[i, j]])))
        for (i, j), road in sorted(roads.items())
    ]
    return pd.DataFrame(rows, columns=["from", "to", "road", "km", "bridge"])


def time_roads(roads: pd.DataFrame, minutes: Minutes, speed: float) -> tuple[pd.DataFrame, float]:
    """The table of edges.csv, and the access minutes that go with it."""
    pace = {"local": minutes.local_km, "provincial": minutes.provincial_km, "motorway": minutes.motorway_km}
    drive = minutes.junction + roads.km * roads.road.map(pace) + roads.bridge * minutes.bridge
    kind = np.where(roads.road == "motorway", "motorway", "road")
    edges = roads[["from", "to"]].assign(minutes=(drive / speed).round(3), kind=kind)
    return edges, round(minutes.access / speed, 3)


def build_region(roads: pd.DataFrame, minutes: Minutes, speed: float) -> Region:
    edges, access = time_roads(roads, minutes, speed)
    sites = read("zones"), read("bases"), read("hospitals")
    return Region.from_tables(*sites, edges=edges, access_minutes=access)


def write(roads: pd.DataFrame, out: Path) -> None:
    edges, access = time_roads(roads, FITTED, SPEED)
    out.mkdir(parents=True, exist_ok=True)
    edges.to_csv(out / "edges.csv", index=False, float_format="%.3f", lineterminator="\n")
    (out / "region.toml").write_bytes(tomli_w.dumps({**ABOUT, "access_minutes": access}).encode())


def fit(roads: pd.DataFrame, reference: Path) -> None:
    """Print the constants that come nearest to a real matrix, and how near the bundled times are."""
    from scipy.optimize import least_squares

    real = REFERENCE_SCALE * load_region(reference).times

    def errors(constants: np.ndarray) -> np.ndarray:
        # Relative errors, because it is the short trips that decide response times.
        return ((build_region(roads, Minutes(*constants), 1).times - real) / np.maximum(real, 3)).ravel()

    best = least_squares(errors, [3, 0.2, 0.5, 1, 1, 0.7], bounds=(0, 10), diff_step=0.05)
    print(Minutes(*best.x.round(2).tolist()))
    error = np.abs(build_region(roads, FITTED, SPEED).times - real)
    print(f"Mean absolute error: {error.mean():.2f} min; under 12 min: {error[real < 12].mean():.2f}")


def calibrate(roads: pd.DataFrame) -> None:
    """Print the speed at which the benchmark is late as often as in the thesis.

    The late fraction jumps where the optimal homes change, so this tries a grid, and not a root finder.
    """
    from ambusim.batch import run

    late = {}
    for speed in np.arange(980, 1021) / 1000:
        results = run("benchmark", region=build_region(roads, FITTED, speed), runs=20, hours=10_000, jobs=1)
        late[speed] = results.metrics["late_fraction"].mean
        print(f"{speed:.3f}  {late[speed]:.2%}", flush=True)
    print(f"SPEED = {min(late, key=lambda speed: abs(late[speed] - THESIS_LATE))}")


@click.command(help=__doc__)
@click.option("--out", type=Path, default=FOLDER, help="Write here, and not into the bundled region.")
@click.option("--fit", "reference", type=Path, help="Only fit the constants to this region of 2022 times.")
@click.option("--calibrate", "calibrating", is_flag=True, help="Only find the overall speed, by simulation.")
def main(out: Path, reference: Path | None, calibrating: bool) -> None:
    roads = sketch_roads()
    if reference:
        fit(roads, reference)
    elif calibrating:
        calibrate(roads)
    else:
        write(roads, out)


if __name__ == "__main__":
    main()
