"""Single messages of each kind of sensor, as the gap that the filter is given."""

import math

import numpy as np
import pytest
from sensor_msgs.msg import LaserScan, Range

from rtlc_ros.gate.cruise import CruiseGate, FilterConfig

NAN, INF, NOW = math.nan, math.inf, 10**9


def gap_of(message, **settings):
    kind = f"sensor_msgs/{type(message).__name__}"
    values = {"topic": "sensor", "type": kind, **settings}
    gate = CruiseGate(FilterConfig.from_values({f"gap.{k}": v for k, v in values.items()}))
    gate.sources.speed.receive((0.0, NAN, NAN), NOW, NOW)
    sensor = gate.sources.channels[1]
    sensor.prepare(type(message)())
    assert sensor.receive(message, NOW)
    return gate.sources.observe(NOW).values[1]


@pytest.mark.parametrize(
    ("reading", "gap"), [(2, 2), (INF, INF), (-INF, 0), (NAN, NAN), (0.1, 0), (9, 8)]
)
def test_a_range_follows_rep_117(reading, gap):
    message = Range(range=float(reading), min_range=0.2, max_range=8.0)
    assert gap_of(message) == pytest.approx(gap, nan_ok=True, abs=1e-6)


def test_a_range_may_come_from_anywhere_in_its_cone():
    sonar = Range(range=2.0, min_range=0.2, max_range=8.0, field_of_view=1.0)
    assert 2 * math.cos(0.5) - 0.02 < gap_of(sonar) <= 2 * math.cos(0.5)
    assert 1.96 < gap_of(sonar, corridor_width=0.4) <= math.sqrt(4 - 0.04)
    askew = gap_of(sonar, corridor_width=1, mounting=[0, 0, 0.6])
    assert 1.9 < askew <= math.sqrt(4 - 0.25)


@pytest.mark.parametrize(
    ("beams", "gap"),
    [
        ({}, NAN),
        ({90: 5}, INF),
        ({0: 3, 180: 0.2}, 3),
        ({0: 3, 30: 0.9}, 0.9 * math.cos(math.pi / 6)),
        ({0: 3, -30: 1.1}, 3),  # beside the corridor
        ({0: 3, 90: 0.3, 1: NAN, 2: 0.0, 3: 99}, 3),
        ({5: -INF}, 0),
        ({180: -INF, 90: 5}, INF),
        ({**dict.fromkeys(range(-10, 11), NAN), 90: 5}, NAN),
    ],
)
@pytest.mark.parametrize("forward", [0, 180])
def test_the_corridor_of_a_scan(beams, gap, forward):
    ranges = np.full(360, INF)
    for degrees, distance in beams.items():
        ranges[(degrees + forward) % 360] = distance
    scan = LaserScan(angle_increment=math.radians(1), range_min=0.1, range_max=10.0)
    scan.ranges = ranges.tolist()
    found = gap_of(scan, corridor_width=1, forward_angle=math.radians(forward))
    assert found == pytest.approx(gap, nan_ok=True, abs=1e-4)
