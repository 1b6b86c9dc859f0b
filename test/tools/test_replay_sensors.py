"""A replay places each sensor by the bag's TF, and says what it learned."""

from math import pi

import pytest
from support.robot_bag import record_robot


@pytest.mark.parametrize("tf", ["/tf_static", "/tf"])
def test_a_backward_scanner_is_placed_by_tf(rtlc, tf):
    record_robot(tf=tf, late=0.02)
    found = rtlc("replay", "bag", "--config", "nav2", "--json")
    first = found["interventions"][0]
    assert first["status"] == "LIMITED" and 2.4 < first["start"] < 2.8
    (sensor,) = found["sensors"]
    assert (sensor["frame"], sensor["mounting_source"], sensor["beams"]) == ("laser", "TF", 360)
    assert abs(sensor["mounting"][5]) == pytest.approx(pi, abs=1e-3)
    assert (sensor["rate"], sensor["latency"]) == pytest.approx((10, 0.02))
    assert (sensor["messages"], sensor["range_max"], sensor["notes"]) == (30, 8, [])
    assert sensor["no_return"] == {"inf": pytest.approx(0.8, abs=0.01)}


def test_without_tf_it_says_what_it_assumed(rtlc):
    record_robot(tf=None)
    printed = rtlc("replay", "bag", "--config", "nav2")
    assert "yaw 0° (assumed)" in printed and "contradict the odometry" in printed
