import numpy as np
import pytest

from ambusim.batch import run_fast
from ambusim.batch.speed.baseline import Baseline
from ambusim.data import Scenario


@pytest.mark.parametrize(
    "values", [{}, {"ambulances": 7}, {"siren_to_hospital": True, "closed_bases": "3582,3417"}], ids=str
)
def test_the_simpy_baseline_agrees_call_for_call(values):
    scenario = Scenario(preset="dynamic", en_route="straight", hours=300, **values)
    baseline, ours = Baseline(scenario, 3), run_fast(scenario, 3, log=True)
    baseline.run()
    np.testing.assert_allclose(baseline.responses, ours.log["response"], atol=1e-8)
    assert ours.metrics["queued_fraction"] > 0.1 or "ambulances" not in values
    road = baseline.road_minutes / (scenario.ambulances * 300 * 60)
    assert road == pytest.approx(ours.metrics["road_fraction"])
