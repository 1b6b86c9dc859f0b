"""While a person drives, the filter stands aside. If that is not known, it acts."""

import math

import pytest
from support.autoware import AUTONOMOUS, MANUAL, MODE
from support.autoware_rig import SAY, Rig
from support.object_road import Road, Thing, moving

from rtlc_ros.core import Status

ROAD = Road()


def cycle(rig, mode, nominal=5.0, car=12, speed=10.0):
    rig.time += 0.03
    rig.move(0, speed)
    if car:
        rig.show([Thing(moving(car))])
    if mode is not None:
        rig.send(MODE, SAY.mode(mode, rig.time))
    return rig.gate.decide(rig.now) if nominal is None else rig.decide(nominal)


@pytest.mark.parametrize("mode", [None, *range(8)])
def test_only_the_modes_in_which_a_person_has_the_pedals_count(mode):
    assert cycle(Rig(ROAD), mode).output == (5 if mode in (2, 4, 5) else -6)


def test_the_command_is_untouched_and_a_lost_sensor_is_no_alarm_and_does_not_latch():
    rig = Rig(ROAD, {"latch_faults": True})
    assert cycle(rig, AUTONOMOUS, -1, car=90).status == Status.PASSED
    for _ in range(30):
        decision = cycle(rig, MANUAL, car=None)
        assert (decision.status, decision.alarm, decision.warnings) == (Status.PASSED, "", 0)
        assert "a person drives" in decision.reason and math.isnan(decision.margin)
    assert rig.gate.commands.outgoing(decision, rig.now) == SAY.control(5, rig.time)
    decision = cycle(rig, AUTONOMOUS, -1, car=90)
    assert (decision.status, decision.warnings) == (Status.PASSED, 0)


@pytest.mark.parametrize("nominal", [None, math.nan])
def test_with_no_command_to_pass_on_nothing_is_sent(nominal):
    rig = Rig(ROAD)
    decision = cycle(rig, MANUAL, nominal)
    assert decision.silent and not decision.alarm and decision.status >= Status.INVALID
    assert not cycle(rig, AUTONOMOUS, nominal).silent


def test_the_switch_listens_to_its_own_type():
    assert Rig(ROAD).gate.channels[-1].type.endswith("ControlModeReport")


def test_a_mode_that_falls_silent_is_unknown_after_its_timeout():
    rig = Rig(ROAD)
    cycle(rig, MANUAL)
    assert [cycle(rig, None).output for _ in range(12)] == [5] * 10 + [-6] * 2


def test_on_engaging_the_commands_in_flight_are_unknown():
    def margin_after(*modes):
        rig = Rig(ROAD, {"smoothing": 0.0})
        for mode in modes:
            cycle(rig, mode, -6, car=40)
        return cycle(rig, AUTONOMOUS, -6, car=40).margin

    braked = [AUTONOMOUS] * 30
    assert margin_after(*braked, MANUAL) == pytest.approx(margin_after())
    assert margin_after(*braked) > margin_after() + 1
