"""The parts of the cycle, each by itself and at its edges."""

import math

import pytest

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core import Status
from rtlc_ros.core.decision import Decision, Warnings
from rtlc_ros.core.timing import MAX_HISTORY, Timing
from rtlc_ros.gate.idle import IdleWatch
from rtlc_ros.gate.model import ModelFilterConfig, ModelGate
from rtlc_ros.gate.watchdog import Watchdog, WatchdogConfig
from rtlc_ros.messages.inputs import Input

MS = 10**6
LOST, BAD = (Status.STALE, "lost"), (Status.INVALID, "bad")
MODEL = """
states: [x]
inputs: {u: [-1, 1]}
parameters: {wall: 1}
varying: [wall]
dynamics: {x: u}
constraints: {wall: wall - x}
"""
BACKUP = "backup: {control: {u: -x/2}, duration: 1, rest: {}}\n"


def watchdog(**settings):
    dog = Watchdog([Input("the state", 0)], Input("the nominal", 0))
    timing = Timing(period=0.04, horizon=0.1, state_timeout=0.2, nominal_timeout=0.3)
    dog.configure(timing, WatchdogConfig(stamp_tolerance=0.02, **settings))
    return dog


def test_each_input_gets_its_time_out_and_the_least_step_of_a_simulated_clock():
    dog = watchdog()
    inputs = *dog.state, dog.nominal
    assert [(each.timeout, each.stamp_tolerance) for each in inputs] == [(0.2, 0.02), (0.3, 0.02)]
    steps = []
    for now in (1001, 1001, 2001, 2031, 2041, 2061, *range(2081, 2221, 20)):
        dog.note_simulated_time(now * MS)
        steps += {each.clock_step for each in inputs}
    assert steps == [0, 0, 1, 0.03, *[0.01] * 8, 0.02]


def test_a_burst_of_four_early_cycles_is_admitted_and_then_four_a_period():
    dog = watchdog()
    admitted = [dog.admits_early_cycle(now * MS) for now in (0, 0, 0, 0, 0, 9, 10, 10, 20)]
    assert admitted == [True] * 4 + [False, False, True, False, True]


def test_a_cycle_is_late_past_the_horizon_and_a_jump_back_forgets_the_inputs():
    dog, found = watchdog(), []
    for now in (1000, 1100, 1201, 1201, 1400, 900):
        for each in (*dog.state, dog.nominal):
            each.receive(0, 0, now * MS)
        dog.admits_early_cycle(1400 * MS)
        found.append((dog.begin_cycle(now * MS), dog.overran, dog.overruns))
    late = [(0.101, True, 1), (0, False, 1), (0.199, True, 2)]
    assert found == [(None, False, 0), (0.1, False, 0), *late, (None, False, 2)]
    assert dog.state_fault(900 * MS) == (Status.STALE, "waiting for the state")
    assert dog.nominal.time is None and dog.admits_early_cycle(900 * MS)
    dog.restart()
    assert dog.begin_cycle(9000 * MS) is None and not dog.overran


def test_a_warning_is_held_for_half_a_second():
    dog, weak, late = watchdog(), Warnings.WEAK_BRAKES, Warnings.OVERRUN
    assert dog.warnings(0, 0) == 0
    dog.overran = True
    assert dog.warnings(weak, 0) == weak | late
    dog.overran = False
    later = [(weak, 100), (0, 100), (0, 500), (0, 501), (0, 99)]
    assert [dog.warnings(seen, now * MS) for seen, now in later] == [weak | late] * 3 + [weak, 0]


@pytest.mark.parametrize("latches", [False, True])
def test_the_first_fault_after_a_healthy_cycle_is_latched(latches):
    dog = watchdog(latch_faults=latches)
    held = (Status.INVALID, "latched until reset: bad") if latches else None
    faults = [LOST, None, BAD, LOST, None]
    assert [dog.review(fault) for fault in faults] == [LOST, None, BAD, LOST, held]
    dog.reset()
    assert dog.review(None) is None


@pytest.mark.parametrize(
    ("cycles", "is_idle", "is_silent"),
    [
        ([(LOST, None, True, 499)], True, False),
        ([(LOST, None, True, 500)], True, True),
        ([(LOST, None, True, -500), (LOST, None, True, 0)], True, True),
        ([(LOST, None, False, 100), (LOST, None, True, 500)], True, False),
        ([(LOST, BAD, True, 500)], False, False),
        ([(BAD, None, True, 500)], False, False),
        ([(LOST, None, True, 500), (LOST, BAD, False, 0)], False, True),
    ],
)
def test_when_a_lost_planner_is_only_resting(cycles, is_idle, is_silent):
    watch = IdleWatch(0.5)
    for *inputs, now in [(LOST, None, True, 0), *cycles]:
        decision = Decision(0.0, Status.INVALID, "other", 0.0)
        watch.review(decision, *inputs, now * MS)
    assert (decision.idle, decision.silent) == (is_idle, is_silent)
    expected = (Status.STALE, "idle: lost") if is_idle else (Status.INVALID, "other")
    assert (decision.status, decision.reason) == expected


def test_the_history_holds_eight_commands_a_period_and_is_bounded():
    timing = Timing(period=0.25, horizon=0.25, state_timeout=1)
    assert (timing.history_length(0.5), timing.history_length(1e9)) == (50, MAX_HISTORY)


class ModelRig:
    def __init__(self, folder, text, **values):
        (file := folder / "model.yaml").write_text(text)
        self.gate = ModelGate(ModelFilterConfig.from_values({"model": str(file), **values}))
        self.now = 1000 * MS

    def cycle(self, x=0.5, wall=1.0, nominal=1.0, age=0):
        self.now += 50 * MS
        inputs = *self.gate.watchdog.state, self.gate.nominal
        for each, value in zip(inputs, (x, wall, nominal), strict=True):
            if value is not None:
                sample = Nominal([value]) if each is inputs[-1] else [value]
                each.receive(sample, self.now - age * MS, self.now)
        return self.gate.decide(self.now)


def test_a_model_follows_its_parameters_and_the_age_of_its_state(tmp_path):
    rig = ModelRig(tmp_path, MODEL)
    assert rig.cycle(nominal=0.4).output == [0.4]
    limited = rig.cycle(wall=0.55, age=25)
    assert limited.output == [pytest.approx((0.05 - 0.4 * 0.025) / 0.1, abs=1e-3)]
    assert (limited.status, limited.reason) == (Status.LIMITED, "keeping 'wall'")
    assert limited.margin == pytest.approx(0.05)
    assert rig.gate.full_stop("gone").output == [0] and "no fallback" in rig.gate.caution


def test_a_backup_steers_for_as_long_as_there_is_a_state(tmp_path):
    rig = ModelRig(tmp_path, MODEL + BACKUP)
    assert "the backup needs the state" in rig.gate.caution
    waiting = rig.cycle(wall=None)
    assert (waiting.output, waiting.status) == ([pytest.approx(-0.25)], Status.STALE)
    assert rig.gate._filter._last == waiting.output
    unplanned = rig.cycle(x=0.2, nominal=math.nan)
    assert (unplanned.output, unplanned.idle) == ([pytest.approx(-0.1)], False)
    assert "older than" not in rig.gate.caution
    rig.cycle(x=None)
    rig.cycle(age=80)
    assert "older than" in rig.gate.caution
    assert [rig.cycle(nominal=None) for _ in range(12)][-1].alarm
    assert [rig.cycle(x=None, nominal=None) for _ in range(12)][-1].output == [0]


def test_a_late_cycle_lets_a_models_older_commands_run_out(tmp_path):
    rig = ModelRig(tmp_path, MODEL, actuator_delay=0.08)
    rig.cycle(nominal=0)
    rig.now += 40 * MS
    assert rig.cycle(x=0.95).output == [pytest.approx(0.5, abs=1e-3)]


@pytest.mark.parametrize(("last", "fastest"), [(3, 0.2), (math.nan, 0.5)])
def test_in_shadow_mode_a_model_predicts_from_the_nominal(tmp_path, last, fastest):
    rig = ModelRig(tmp_path, MODEL, shadow=True, actuator_delay=0.01)
    rig.cycle(nominal=last)
    assert rig.cycle(x=0.95).output == [pytest.approx(fastest, abs=1e-3)]
