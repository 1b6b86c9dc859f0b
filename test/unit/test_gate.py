"""The node's decisions, given the time."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import Point, Pose, Quaternion
from support.plants import SpeedCar

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core import ConfigError, Status
from rtlc_ros.core.decision import Decision, Warnings, cause
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.messages.fields import Field
from rtlc_ros.sim.lead import Lead
from rtlc_ros.sim.loop import simulate, worst_plant
from rtlc_ros.sim.scenario import Scenario

NAN, INF, MS = math.nan, math.inf, 10**6
SPEEDS = {"command.speed_field": "accel.linear.x"}
RANGER = {"gap.topic": "range", "gap.type": "std_msgs/Float32", "gap.field": "data"}


class Rig:
    def __init__(self, values=None):
        self.gate, self.now = CruiseGate(FilterConfig.from_values(values or {})), 1000 * MS

    def cycle(self, state=(10, 500, 10), nominal=1.0, sources=None):
        self.now += 50 * MS
        for source in (sources or self.gate.watchdog.state) if state else ():
            source.receive(state, self.now, self.now)
        if nominal is not None:
            self.gate.nominal.receive(Nominal(nominal), self.now, self.now)
        return self.gate.decide(self.now)


@pytest.mark.parametrize("lost", ["state", "nominal"])
def test_a_loss_brakes_within_its_timeout_plus_a_period_and_recovers_at_once(lost):
    rig = Rig()
    rig.cycle()
    outputs = [rig.cycle(**{lost: None}).output for _ in range(11)]
    assert outputs == [1] * 10 + [-6.867 if lost == "state" else -2]
    assert rig.cycle().status == Status.PASSED


def test_a_planner_that_dies_braking_hard_keeps_its_braking():
    rig = Rig()
    rig.cycle(nominal=-5)
    assert {rig.cycle(nominal=None).output for _ in range(20)} == {-5}


@pytest.mark.parametrize("speed", [3, -3])
def test_a_lost_planner_ramps_a_speed_down_without_a_jump(speed):
    rig = Rig({**SPEEDS, "allow_reverse": True})
    outputs = [rig.cycle((speed, 500, 0), speed).output]
    for _ in range(50):
        outputs.append(rig.cycle((outputs[-1], 500, 0), None).output)
    assert outputs[-1] == 0 and abs(np.diff(outputs)).max() == pytest.approx(2 * 0.05)


def test_reversing_is_a_fault_unless_allowed():
    assert Rig().cycle((-2, 500, 0)).status == Status.INVALID
    assert Rig({"allow_reverse": True}).cycle((-2, 500, 0)).status == Status.PASSED
    assert Rig({"allow_reverse": True}).cycle((-INF, 500, 0)).status == Status.INVALID


def test_each_source_has_its_own_timeout():
    rig = Rig({**RANGER, "gap.timeout": 0.1})
    rig.cycle()
    decisions = [rig.cycle(sources=[rig.gate.sources.speed]) for _ in range(3)]
    assert [decision.status for decision in decisions] == [0, 0, Status.STALE]
    assert "the gap is lost" in decisions[-1].reason


def test_without_a_lead_speed_the_obstacle_stands():
    assert Rig({**RANGER, "gap.offset": 1}).cycle((10, 50, 10)).margin == pytest.approx(
        49 - 10 - 100 / (2 * 6.867)
    )


def test_sight_keeps_the_vehicle_from_outdriving_its_sensor():
    assert Rig().cycle((30, INF, 0)).status == Status.PASSED
    assert Rig({"gap.sight": 50}).cycle((30, INF, 30)).status == Status.INFEASIBLE


def test_shadow_mode_predicts_from_the_nominal_that_really_drives():
    def margin(shadow):
        rig = Rig({"actuator_delay": 0.3, "shadow": shadow})
        return [rig.cycle((20, 20, 0), 3) for _ in range(10)][-1].margin

    assert margin(shadow=True) < margin(shadow=False) - 5


@pytest.mark.parametrize("kind", [{}, SPEEDS], ids=["accel", "speed"])
@pytest.mark.parametrize(
    ("lead_decel", "plant", "warnings"),
    [
        (6, {}, 0),
        (7.5, {}, Warnings.LEAD_BRAKES_HARDER),
        (6, {"max_decel": 4}, Warnings.WEAK_BRAKES),
        (6, {"actuator_delay": 0.6}, Warnings.WEAK_BRAKES),
    ],
)
def test_a_broken_assumption_is_reported(kind, lead_decel, plant, warnings):
    config = FilterConfig.from_values({**kind, "lead_max_decel": 6, "actuator_delay": 0.1})
    scenario = Scenario(25, 25, Lead.braking(25, lead_decel, 8), 15)
    run = simulate(config, scenario, lambda _: 30.0, worst_plant(config, plant))
    assert run.warnings == warnings


def test_a_new_slower_lead_is_not_a_lead_that_brakes():
    rig = Rig()
    rig.cycle((10, 80, 30))
    assert not rig.cycle((10, 40, 5)).warnings


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"command.type": "Twist"}, "command.type must look like"),
        ({"command.type": "geometry_msgs/Twist"}, "command.speed_field or command.accel_field"),
        ({"command.kind": "speed"}, "command.speed_field is needed"),
        ({"command.zero_when_lost": True}, "command.kind must be speed"),
        ({"command.type": "ackermann_msgs/AckermannDrive", **SPEEDS}, "unsigned limit"),
        ({"command.depth": 1.5}, "whole number"),
        ({**SPEEDS, "max_jerk": 1}, "max_jerk applies only"),
        ({"speed.topic": "odom"}, "speed.type is needed"),
        ({"speed.field": "x"}, "speed.topic is needed"),
        ({"speed.topic": "odom", "speed.type": "nav_msgs/Odometry"}, "speed.field must name"),
        ({"gap.topic": "scan", "gap.type": "sensor_msgs/LaserScan"}, "gap.corridor_width"),
        ({"gap.ofset": 1}, "Did you mean 'gap.offset'"),
    ],
)
def test_wiring_that_cannot_work_is_refused(values, message):
    with pytest.raises(ConfigError, match=message):
        FilterConfig.from_values(values)


def test_field_paths():
    turned = Quaternion(z=math.sin(1), w=math.cos(1))
    pose = Pose(position=Point(x=1.5), orientation=turned)
    assert Field("f", "position.x", pose).read(pose) == 1.5
    assert Field("f", "orientation.yaw", pose).read(pose) == pytest.approx(2)
    for path, message in (
        ("position", "not a number. It has: x, y, z"),
        ("position.x[0]", "not an array"),
        ("position.__class__", "not a path"),
        ("speed", "Pose has no field 'speed'"),
    ):
        with pytest.raises(ConfigError, match=message):
            Field("f", path, pose)


@pytest.mark.parametrize("kind", [{}, SPEEDS], ids=["accel", "speed"])
@pytest.mark.parametrize("change", [{"max_decel": 5}, {"actuator_delay": 1}, {"accel_error": 2}])
def test_a_change_that_would_lose_the_margin_is_refused(kind, change):
    rig, changed = Rig({**kind, "max_decel": 7}), {**kind, "max_decel": 7, **change}
    for _ in range(3):
        assert rig.cycle((20, 46, 0), 0).margin > 0
    with pytest.raises(ConfigError, match="would make the margin -"):
        rig.gate.configure(FilterConfig.from_values(changed))
    assert rig.cycle((20, 46, 0), 0).margin > 0
    rig.cycle((20, 200, 0), 0)
    rig.gate.configure(FilterConfig.from_values(changed))
    assert rig.cycle((20, 46, 0), 0).status == Status.INFEASIBLE


@pytest.mark.parametrize("state", [(20, 15, 0), (NAN, 500, 0)], ids=["infeasible", "invalid"])
def test_an_emergency_stop_cannot_be_weakened_but_can_be_strengthened(state):
    rig = Rig({"max_decel": 7})
    rig.cycle(state)
    with pytest.raises(ConfigError, match="this change"):
        rig.gate.configure(FilterConfig.from_values({"max_decel": 5}))
    rig.gate.configure(FilterConfig.from_values({"max_decel": 8}))
    assert rig.cycle(state).output == -8


def test_a_gentle_stop_stays_within_max_decel_whatever_the_planner_may_do():
    rig = Rig({"max_decel": 1.5, "max_planner_decel": 9})
    rig.cycle()
    assert [rig.cycle(nominal=None) for _ in range(12)][-1].output == -1.5


def test_a_silent_planner_at_standstill_is_no_alarm_and_the_output_falls_silent():
    rig = Rig({**SPEEDS, "command.idle_after": 1})
    rig.cycle((0.4, 50, 0), 0.4)
    rolling = [rig.cycle((0.4, 50, 0), None) for _ in range(40)][-1]
    assert rolling.alarm and not rolling.silent
    standing = [rig.cycle((0, 50, 0), None) for _ in range(22)]
    assert [decision.silent for decision in standing] == [False] * 20 + [True] * 2
    assert not any(decision.alarm or decision.output for decision in standing)
    driven = rig.cycle((1, 50, 0), None)  # by a joystick, which zeros would mask
    assert driven.silent and not (driven.alarm or driven.warnings)
    assert [rig.cycle(None, None) for _ in range(12)][-1].alarm
    back = rig.cycle((0, 50, 0), 0.4)
    assert (back.status, back.silent) == (Status.PASSED, False)


def test_by_default_an_idle_filter_keeps_sending():
    rig = Rig(SPEEDS)
    assert not any(rig.cycle((0, 50, 0), None).silent for _ in range(200))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_speed_whose_sign_contradicts_the_commands_is_reported(sign):
    rig = Rig({**SPEEDS, "allow_reverse": True, "actuator_lag": 0.1, "max_decel": 1})
    car, decisions = SpeedCar(0, lag=0.1, accel=1, decel=1), []
    for nominal in [1.0] * 40 + [-1.0] * 60 + [0.45] * 60:
        decisions.append(rig.cycle((sign * car.v, 50, 0), nominal))
        car.target = decisions[-1].output
        car.move(0.05)
    warned = [bool(decision.warnings & Warnings.SPEED_SIGN) for decision in decisions]
    assert (warned[20] and warned[-1]) if sign < 0 else not any(warned)


def test_a_simulated_clock_may_trail_the_stamps_by_one_step():
    def status(ahead, simulated=True):
        rig = Rig()
        for now in range(100 * MS, 2000 * MS, 100 * MS):
            if simulated:
                rig.gate.watchdog.note_simulated_time(now)
            rig.gate.sources.speed.receive((10, 500, 10), now + ahead * MS, now)
            rig.gate.nominal.receive(Nominal(1.0), 0, now)
        return rig.gate.decide(now)

    assert status(100).status == Status.PASSED
    for refused in (status(200), status(200, simulated=False)):
        assert refused.status == Status.INVALID
        assert "0.2 s in the future" in refused.reason and "stamp_tolerance" in refused.reason
    assert status(100, simulated=False).status == Status.INVALID


def test_a_vehicle_that_creeps_inside_min_gap_is_warned_of():
    rig = Rig({"cross_check": True, "oncoming_speed": 5, "speed_error": 0.1, "gap_error": 0.05})
    decisions = [rig.cycle((0.1, 10.3 - 0.005 * cycle, 0), -1) for cycle in range(100)]
    assert max(decision.status for decision in decisions) == Status.LIMITED
    inside = [bool(decision.warnings & Warnings.INSIDE_MIN_GAP) for decision in decisions]
    assert inside == [False] * 71 + [True] * 29


def test_only_a_fault_is_an_alarm():
    assert Decision(0.0, Status.STALE, "no scan", NAN).alarm == "no scan"
    assert not Decision(0.0, Status.LIMITED, "keeping the gap", 1.0).alarm
    assert not Decision(0.0, Status.STALE, "no planner", NAN, idle=True).alarm


def test_a_cause_leaves_out_the_detail_that_changes():
    assert cause("keeping the gap [seen by 'scan' at 23°]") == "keeping the gap"
