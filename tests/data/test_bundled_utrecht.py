import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from ambusim.batch import run
from ambusim.data import load_region

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "data" / "regions" / "utrecht"


def test_it_has_the_facts_of_the_thesis_and_owns_up_to_its_estimates():
    region = load_region("utrecht")
    assert (len(region.zones), len(region.bases), len(region.hospitals)) == (217, 19, 8)
    assert region.population.sum() == 1_220_125
    assert np.isfinite(region.times).all()
    assert region.estimated and "Kadaster" in region.credit


def test_only_motorways_cross_the_lek():
    edges = pd.read_csv(FOLDER / "edges.csv")
    assert set(edges.kind) == {"road", "motorway"}
    assert list(edges.kind[(edges["from"] > 4100) != (edges["to"] > 4100)]) == ["motorway"] * 2


def test_the_script_rebuilds_it_byte_for_byte(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "build_utrecht.py", "--out", tmp_path], check=True)
    for name in ("edges.csv", "region.toml"):
        assert (tmp_path / name).read_bytes() == (FOLDER / name).read_bytes()


def test_its_times_lie_near_real_ones(reference):
    region, real = load_region("utrecht"), load_region(reference / "regions" / "utrecht-2022")
    assert region.zones == real.zones
    between_zones = ~np.eye(len(region.zones), dtype=bool)
    assert np.abs(region.times - 1.116 * real.times)[between_zones].mean() < 1.5


def test_it_is_still_calibrated_to_the_thesis():
    results = run("benchmark", runs=5, hours=10_000, seed=2, jobs=1)
    assert abs(results.metrics["late_fraction"].mean - 0.0894) < 0.002
    assert "8.94%" in results.scenario.region.calibrated
