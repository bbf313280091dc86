"""Each rule of the model, on a case worked out on paper. Every case runs on both engines."""

import numpy as np
import pandas as pd
import pytest

from ambusim.data import InputError, Region, Scenario
from support.worlds import line, on_both_engines, region_of, scripted


def play(region, calls, **values):
    return on_both_engines(scripted(region, calls, **values))


def test_a_matrix_is_used_as_it_is_although_a_detour_is_quicker():
    region = region_of([[0, 2, 11], [2, 0, 2], [7, 2, 0]], bases="A", hospitals="A")
    assert play(region, [(0, "C")], homes="A").log.drive.tolist() == [11]


@pytest.mark.parametrize(("siren", "to_hospital"), [(False, 20), (True, 18)])
def test_the_siren_is_on_only_toward_a_call(siren, to_hospital):
    # 9 min to B, 12 there, then to C, 15 there, and 27 / 0.9 = 30 min home.
    region = line([0, 9, 27], bases="A", hospitals="C")
    outcome = play(region, [(0, "B", True)], homes="A", hours=2, siren_to_hospital=siren)
    assert outcome.metrics["busy_fraction"] == pytest.approx((9 + 12 + to_hospital + 15) / 120)
    assert outcome.metrics["road_fraction"] == pytest.approx((9 + to_hospital + 30) / 120)


def test_the_hospital_is_the_nearest_in_time_from_the_scene():
    times = [[0, 1, 1], [9, 0, 4], [1, 20, 0]]  # From B, C is nearer than A; toward B, it is not.
    log = play(region_of(times, bases="B", hospitals="AC"), [(0, "B", True)], homes="B").log
    assert log.hospital.tolist() == ["C"]


@pytest.mark.parametrize("clock", [0, 4.1, 1048570.6, 1048570.7, 4194300.4])
def test_a_drive_of_exactly_the_threshold_is_on_time_whatever_the_clock_reads(clock):
    region = line([0, 12, 12.001], bases="A", hospitals="A")
    log = play(region, [(clock, "B"), (clock + 100, "C")], homes="A").log
    assert log.late.tolist() == [False, True]
    assert log.response.tolist() == [15, 15.001]


@pytest.mark.parametrize("clock", [0, 4.1, 1048570.6, 1048570.7, 4194300.4])
def test_a_wait_and_a_drive_that_add_up_to_the_threshold_are_on_time(clock):
    log = play(
        line([0, 4.7], bases="A", hospitals="A"), [(clock, "A"), (clock, "B")], homes="A", on_scene=7.3
    ).log
    assert log.wait[1] == pytest.approx(7.3)
    assert not log.late[1]


def test_call_handling_is_reported_and_delays_nothing():
    region, calls = line([0, 5], bases="A", hospitals="A"), [(0, "B"), (1, "B")]
    short, long = (play(region, calls, homes="A", call_handling=minutes).log for minutes in (0, 10))
    assert short.response.tolist() == [5, 16]
    assert long.response.tolist() == [15, 26]
    assert long.late.tolist() == short.late.tolist() == [False, True]


@pytest.mark.parametrize(("time", "drive"), [(22, 9), (22.6, 9), (22.7, 6), (26, 3), (29.4, 0), (40, 0)])
def test_an_ambulance_on_its_way_to_a_base_is_sent_from_the_nearest_zone(time, drive):
    # It is free in D at 21 and home at 31, passing the borders at 22.67, 26 and 29.33. The tie goes to B.
    log = play(line([0, 3, 6, 9], bases="A", hospitals="A"), [(0, "D"), (time, "A")], homes="A").log
    assert (log.wait[1], log.drive[1]) == (0, drive)


@pytest.mark.parametrize(("en_route", "drive"), [(None, 4), ("network", 4), ("straight", 30)])
def test_on_a_network_it_follows_the_road_and_not_the_line(en_route, drive):
    # The road from C to A bends through B, while the line passes the dead end D.
    zones = pd.DataFrame(
        {"zone": list("ABCD"), "x": [0, 5000, 10000, 5000], "y": [0, 8000, 0, 0], "population": 1}
    )
    edges = pd.DataFrame([("A", "B", 4), ("B", "C", 5), ("A", "D", 30)], columns=["from", "to", "minutes"])
    region = Region.from_tables(zones, ["A"], ["A"], edges=edges)
    assert play(region, [(0, "C"), (26, "A")], homes="A", en_route=en_route).log.drive[1] == drive


def test_queued_calls_are_served_oldest_first_from_where_the_ambulance_came_free():
    # Free in B at 16; 6 min to C, free at 34; then 10 min back to A, although A was nearer to B.
    outcome = play(line([0, 4, 10], bases="A", hospitals="A"), [(0, "B"), (1, "C"), (2, "A")], homes="A")
    assert outcome.log.wait.tolist() == [0, 15, 32]
    assert outcome.log.response.tolist() == [7, 24, 45]
    assert outcome.metrics["queued_fraction"] == outcome.metrics["late_fraction"] == 2 / 3
    assert outcome.metrics["response_on_time_mean"] == 7
    assert outcome.metrics["response_late_mean"] == 34.5
    assert outcome.metrics["response_p95"] == 45


def test_ties_go_to_the_first_ambulance_in_the_order_of_the_bases():
    log = play(line([0, 5, 10], bases="CA", hospitals="A"), [(0, "B"), (1, "C")], homes="A=1,C=1").log
    assert log.ambulance.tolist() == [0, 1]
    assert log.drive.tolist() == [5, 10]  # So ambulance 0 was the one from C.


def test_the_fleet_starts_at_the_mexclp_optimum():
    region = line([0, 20], bases="AB", hospitals="A", population=[1, 9])
    assert play(region, [(0, "B")], ambulances=1).log.drive.tolist() == [0]


def test_road_time_counts_an_interrupted_trip_up_to_the_interruption():
    # 9 min out, 4 of the 10 back, then 3 min from C to D; the run ends at 30, still on scene.
    region = line([0, 3, 6, 9], bases="A", hospitals="A")
    outcome = play(region, [(0, "D"), (25, "D")], homes="A", hours=0.5)
    assert outcome.metrics["road_fraction"] == pytest.approx((9 + 4 + 3) / 30)


def test_road_time_is_shared_over_the_whole_fleet_and_cut_at_both_ends():
    # Of the drive from 10 to 50, the part from 15 to 45 counts, for one of two ambulances.
    outcome = play(
        line([0, 40], bases="A", hospitals="A"), [(10, "B")], homes="A=2", hours=0.75, warm_up=0.25
    )
    assert outcome.metrics["road_fraction"] == pytest.approx(0.5)


def test_calls_count_after_the_warm_up_and_also_when_still_queued_at_the_end():
    calls = [(29, "A"), (58, "A"), (59, "A"), (61, "A")]
    outcome = play(line([0], bases="A", hospitals="A"), calls, homes="A", hours=1, warm_up=0.5, on_scene=20)
    assert outcome.calls == 2
    assert outcome.log.counted.tolist() == [False, True, True]
    assert outcome.metrics["response_mean"] == (3 + 22) / 2


def test_calls_and_their_draws_do_not_depend_on_the_policy():
    columns = ["time", "zone", "transported", "on_scene", "at_hospital", "scene_noise", "base_noise"]
    base = Scenario(preset="realistic-day", hours=20)
    one = on_both_engines(base).log
    other = on_both_engines(base.replace(dispatch="closest", redeploy="static", homes="3582=3")).log
    pd.testing.assert_frame_equal(one[columns], other[columns])
    assert not np.array_equal(one.response, other.response)


def test_the_defaults_are_the_thesis_s():
    s = Scenario()
    assert (s.ambulances, 60 / s.calls_per_hour, s.on_scene, s.at_hospital) == (
        18,
        pytest.approx(6.32),
        12,
        15,
    )
    assert (s.transport_probability, s.threshold, s.call_handling) == (0.735, 12, 3)
    assert (s.siren_factor, s.busy_fraction, s.siren_to_hospital) == (0.9, 0.3, False)


@pytest.mark.parametrize("times", [[5, 1], [-1], [np.nan], []])
def test_a_call_log_built_by_hand_cannot_feed_the_engines_impossible_times(times):
    with pytest.raises(InputError, match="read_calls"):
        scripted(line([0], bases="A", hospitals="A"), [(time, "A") for time in times])
