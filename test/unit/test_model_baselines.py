"""HOCBF and TLC for any model, against rows that were derived by hand."""

import random
from math import nan

import pytest

from rtlc_ros.acc import AccConfig
from rtlc_ros.acc.baselines import Baseline
from rtlc_ros.symbolic import ConfigError, Model, Status
from rtlc_ros.symbolic.baselines import HocbfFilter, TlcFilter

JERK = Model(
    states=["x", "v", "a"],
    inputs={"u": [-100, 100]},
    disturbances={"d": [0, 2]},
    dynamics={"x": "v", "v": "a", "a": "u + d"},
    constraints={"wall": "1 - x"},
)


@pytest.mark.parametrize("method", ["hocbf", "tlc"])
def test_they_agree_with_the_cruise_filters_baselines(method):
    config = AccConfig(method=method, horizon=1.0, hocbf_gains=(0.5, 2.0))
    f0, f1, f2 = config.drag
    model = Model(
        states=["speed", "gap", "lead"],
        inputs={"a": [-1000, 1000]},
        dynamics={
            "speed": f"a - ({f0} + {f1} * speed + {f2} * speed**2) / {config.mass}",
            "gap": "lead - speed",
            "lead": 0,
        },
        constraints={"gap": f"gap - {config.min_gap}"},
    )
    guard = TlcFilter(model, horizon=1.0) if method == "tlc" else HocbfFilter(model, (0.5, 2.0))
    uniform = random.Random(0).uniform
    for _ in range(50):
        state = uniform(1, 30), uniform(0, 80), uniform(0, 30)
        assert guard.step(state, [1000]).control == [
            pytest.approx(Baseline(config).ceiling(*state))
        ]


def test_rows_of_degree_three():
    h, v, a = 0.5, 0.7, -0.2
    hocbf = HocbfFilter(JERK, [1, 2, 3]).step([1 - h, v, a], [100])
    assert hocbf.control == [pytest.approx(6 * h - 11 * v - 6 * a - 1)]
    tlc = TlcFilter(JERK, horizon=0.5).step([1 - h, v, a], [100])
    assert tlc.control == [pytest.approx((h - v / 2 - a / 8) * 48 - 1)]
    assert tlc.status == Status.LIMITED and "wall" in tlc.reason


def test_several_inputs_and_degrees():
    model = Model(
        states=["x", "y", "v"],
        inputs={"p": [-5, 5], "q": [-5, 5]},
        dynamics={"x": "p", "y": "v", "v": "q"},
        constraints={"right": "1 - x", "top": "1 - y"},
    )
    assert HocbfFilter(model, [2, 1.5]).step([0, 0, 0], [5, 5]).control == pytest.approx([2, 3])


def test_each_status():
    guard = HocbfFilter(JERK)
    assert (result := guard.step([0, 0, 0], [-3])).control == [-3]
    assert result.status == Status.PASSED
    assert (result := guard.step([0, 99, 0], [3])).control == [-100]
    assert result.status == Status.INFEASIBLE
    for state, nominal in ([nan, 0, 0], [1]), ([0, 0, 0], [nan]):
        assert (result := guard.step(state, nominal)).control == [0]
        assert result.status == Status.INVALID


@pytest.mark.parametrize("gains", [[], [1, 2], [0], [-1], [nan], "1", 2])
def test_bad_gains_are_refused(gains):
    with pytest.raises(ConfigError, match="gains"):
        HocbfFilter(JERK, gains)
