"""Public recordings and drive cycles. They are not part of the project: see docs/testing.md."""

import numpy as np
import pytest
from support import CONFIG, DATA

from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.sim.loop import simulate
from rtlc_ros.sim.scenario import ScenarioConfig

pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="RTLC_TEST_DATA names no folder")


@pytest.mark.parametrize(
    ("file", "options", "duration", "top_speed"),
    [
        ("openacc/dynamic_part16.csv", "--speed-column Speed1", 119.9, 11.17),
        ("openacc/handling_part23.csv", "--speed-column Speed10", 267, 24.55),
        ("openacc/handling_part23.csv", "--speed-column Speed7", 267, 21.08),
        ("openacc/handling_part45.csv", "--speed-column Speed9", 89.9, 20.51),
        ("ngsim/f1615_l1597_00055.csv", "--speed-column v_leader --speed-unit ft/s", 66.7, 13.45),
        ("epa/us06col.txt", "--speed-unit mph", 600, 35.9),
        ("epa/nycc.txt", "", 598, 12.38),
        ("fastsim/us06.csv", "", 600, 35.9),
        ("fastsim/wltc_3b.csv", "", 1800, 36.47),
    ],
)
def test_full_throttle_and_a_delayed_actuator_keep_the_gap(
    rtlc, file, options, duration, top_speed
):
    trace = "--lead-trace", DATA / file, *options.split()
    result = rtlc("sim", *trace, "--config", "safety_filter", "--json")
    assert result["duration"] == pytest.approx(duration)
    assert result["lead_top_speed"] == pytest.approx(top_speed, abs=0.01)
    assert result["min_gap"] >= 2 and result["warnings"] == []


def test_feet_are_not_taken_for_metres(rtlc):
    trace = "--lead-trace", DATA / "ngsim/f1615_l1597_00055.csv", "--speed-column", "v_leader"
    assert "--speed-unit" in rtlc("sim", *trace, code=2)


@pytest.mark.parametrize("file", ["fastsim/us06.csv", "fastsim/wltc_3b.csv"])
def test_the_highway_configuration_is_comfortable(file):
    config = FilterConfig.from_file(CONFIG / "highway.yaml")
    scenario = ScenarioConfig(lead_trace=str(DATA / file)).build(config.acc)
    run = simulate(config, scenario, lambda _: config.acc.max_accel)
    time, speed, *_, output, _ = np.array(run.samples).T
    fast = speed[1:] > 20
    assert run.gap_held and fast.sum() > 5000
    assert output[1:][fast].min() > -3.5
    assert abs(np.diff(output) / np.diff(time))[fast].max() < 2.5
