"""The safety_filter node in normal service."""

import re

import pytest
from lifecycle_msgs.msg import State, Transition
from lifecycle_msgs.srv import ChangeState, GetState
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from rtlc_ros.msg import FilterStatus
from support.ros import Bench

from rtlc_ros.core import Status
from rtlc_ros.core.decision import Warnings


def transition(ros, number):
    request = Transition(id=number)
    return ros.call(ChangeState, "safety_filter/change_state", transition=request).success


def test_the_message_and_the_enums_agree():
    for member in (*Status, *list(Warnings)[:3]):  # later bits are in the manual alone
        assert getattr(FilterStatus, member.name) == member


@pytest.mark.parametrize(("first", "second"), [("state", "nominal"), ("nominal", "state")])
def test_it_brakes_until_both_inputs_have_come(ros, first, second):
    bench = Bench(ros)
    getattr(bench, second).on = False
    ros.next(bench.statuses, lambda status: getattr(status, f"{first}_age") < 1)
    ros.more(bench.commands, 3)
    assert {command.accel.linear.x for command in bench.commands} == {bench.FULL_BRAKING}
    assert bench.statuses[-1].status == FilterStatus.STALE
    getattr(bench, second).on = True
    bench.passes()


@pytest.mark.parametrize(
    "qos",
    [qos_profile_sensor_data, QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)],
    ids=["best_effort", "transient_local"],
)
def test_it_hears_any_quality_of_service(ros, qos):
    assert Bench(ros, qos=qos).passes().output == Bench.NOMINAL


def test_its_first_log_line_says_which_code_runs(ros):
    process = ros.start("safety_filter", prefix=["env", "RTLC_PLAIN=1"])
    first = ros.until(lambda: re.search(r"safety_filter\]: (.*)\n", process.log))
    assert first[1] == "filter code: plain Python (RTLC_PLAIN is set)"


def test_it_takes_an_integer_for_a_float(ros):
    status = Bench(ros, min_gap=50, max_decel=5, lead_max_decel=5).passes()
    assert 440 < status.margin <= 450


def test_it_activates_itself_and_survives_being_told_to_again(ros):
    bench = Bench(ros)
    bench.passes()
    assert ros.call(GetState, "safety_filter/get_state").current_state.id == (
        State.PRIMARY_STATE_ACTIVE
    )
    assert not transition(ros, Transition.TRANSITION_ACTIVATE)
    bench.passes()


def test_under_a_lifecycle_manager_it_commands_only_while_active(ros):
    bench = Bench(ros, autostart=False, horizon=1)
    assert transition(ros, Transition.TRANSITION_CONFIGURE)
    assert not bench.commands
    assert transition(ros, Transition.TRANSITION_ACTIVATE)
    bench.passes()

    assert transition(ros, Transition.TRANSITION_DEACTIVATE)
    ros.until(lambda: "deactivated" in bench.statuses[-1].reason)
    ros.until(lambda: bench.commands[-1].header == bench.statuses[-1].header)
    assert bench.commands[-1].accel.linear.x == bench.FULL_BRAKING

    assert transition(ros, Transition.TRANSITION_ACTIVATE)
    assert bench.passes().warnings == 0
