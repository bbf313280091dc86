"""Against an independent implementation of the same rules, on two real regions."""

import json
from functools import cache

import pytest

from ambusim.batch import run
from ambusim.data import load_region

TOLERANCES = {
    "late_fraction": 0.0015,
    "road_fraction": 0.0015,
    "response_mean": 0.03,
    "response_on_time_mean": 0.03,
    "response_late_mean": 0.08,
}

region_in = cache(load_region)


@pytest.fixture(params=[(name, n) for name in ("utrecht-2022", "edmonton") for n in range(5)], ids=str)
def case(request, reference):
    """The values of a scenario, and the means expected of it."""
    name, number = request.param
    folder = reference / "regions" / name
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    assert len(expected["cases"]) == 5
    values = {"region": region_in(folder), "homes": expected["homes"], **expected["cases"][number]}
    return values, {metric: values.pop(metric) for metric in TOLERANCES}


def test_the_fast_engine_is_within_the_tolerances(case):
    values, expected = case
    metrics = run(engine="fast", runs=20, hours=10_000, **values).metrics
    for metric, tolerance in TOLERANCES.items():
        assert metrics[metric].mean == pytest.approx(expected[metric], abs=tolerance), metric


def test_the_mesa_engine_is_within_sampling_error(case):
    values, expected = case
    found = run(engine="agents", runs=1, hours=400, **values).metrics
    # Other runs of the same length tell how far one such run may stray.
    spread = run(engine="fast", runs=40, hours=400, seed=2, **values).metrics
    for metric in TOLERANCES:
        assert found[metric].mean == pytest.approx(expected[metric], abs=4 * spread[metric].sd), metric
