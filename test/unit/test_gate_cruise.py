"""What the cruise filter is told by the cycle, and what the cycle makes of its answer."""

import math
from types import SimpleNamespace

import pytest

from rtlc_ros.acc.alignment import aligned
from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core import ConfigError, Status
from rtlc_ros.core.decision import Warnings
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.gate.cruise.guard import CruiseGuard
from rtlc_ros.gate.monitors import RoughMonitor
from rtlc_ros.sensing.lead import LeadState

NAN, FRESH, MS = math.nan, (0.0, 0.0, 0.0), 10**6
SPEEDS = {"command.speed_field": "accel.linear.x"}
REVERSES = {**SPEEDS, "allow_reverse": True}


def guard_of(values=(), **more):
    return CruiseGuard(FilterConfig.from_values({**dict(values), **more}))


def step(guard, values, nominal=0.0, ages=FRESH, **more):
    nominal = nominal if isinstance(nominal, Nominal) else Nominal(nominal)
    return guard.step(LeadState(values, ages, 1, **more), nominal, 0.05, 0)


@pytest.mark.parametrize("kind", [{}, SPEEDS], ids=["accel", "speed"])
@pytest.mark.parametrize("ages", [(0.1, 0, 0), (0, 0.9, 0), (0, 0, 0.1), (0.1, 0.1, 0.1)])
def test_every_lead_is_moved_to_the_time_of_the_speed(kind, ages):
    guard, leads = guard_of(kind, lead_speed_error=0.2), [(90, 0.1), (20, 3)]
    decision = step(guard, (10, *leads[0]), ages=ages, others=(leads[1],))
    moved = [(10, *lead) for lead in leads]
    if len(set(ages)) > 1:
        moved = [aligned(guard._acc, state, ages) for state in moved]
    assert guard._judged == (moved[0], ages[0], (moved[1][1:],))
    assert decision.margin < 10 and decision.speed == 10


def test_the_filter_takes_any_age_that_the_watchdog_lets_through():
    guard = guard_of({"speed.timeout": 2}, state_timeout=0.2)
    assert step(guard, (1, 90, 0), ages=(1.9, 0, 0)).status == Status.PASSED


@pytest.mark.parametrize(
    ("values", "nominal", "gap", "detail", "status"),
    [
        (REVERSES, -0.5, NAN, "blind", Status.PASSED),
        (REVERSES, 0.5, NAN, "blind", Status.INVALID),
        (REVERSES, 0.0, NAN, "blind", Status.INVALID),
        (REVERSES, -0.5, NAN, "", Status.INVALID),
        (SPEEDS, -0.5, NAN, "blind", Status.INVALID),
        ({"allow_reverse": True}, -0.5, NAN, "blind", Status.INVALID),
    ],
)
def test_only_a_vehicle_that_backs_away_needs_no_view_ahead(values, nominal, gap, detail, status):
    decision = step(guard_of(values), (0, gap, 0), nominal, detail=detail)
    assert decision.status == status
    assert decision.reason == ("" if status == Status.PASSED else detail or "gap is NaN")


def test_backing_away_is_no_excuse_while_it_rolls_on_and_a_seen_gap_stays_one():
    assert step(guard_of(REVERSES), (1, NAN, 0), -1, detail="blind").status == Status.INFEASIBLE
    for speed, stop in ((-2, 0), (0.5, 0.25 / 2 / 6.867)):
        seen = step(guard_of(REVERSES), (speed, 50, 0), -1, detail="a wall")
        assert seen.margin == pytest.approx(40 - stop)


@pytest.mark.parametrize(
    ("values", "nominal", "detail", "reason"),
    [
        ((0, 10.001, 0), 3, "a wall", "keeping the gap [a wall]"),
        ((0, 10.001, 0), 3, "", "keeping the gap"),
        ((0, 90, 0), 9, "a wall", "the nominal is beyond the limits"),
        ((NAN, 90, 0), 0, "a wall", "speed is NaN or out of range"),
    ],
)
def test_a_reason_about_the_gap_names_what_was_seen(values, nominal, detail, reason):
    assert step(guard_of(), values, nominal, detail=detail).reason == reason


def test_the_monitors_get_the_speed_with_its_age_and_their_warnings_add_up():
    guard, asked = guard_of(SPEEDS, cross_check=True, oncoming_speed=1), []
    assert not guard.step(None, Nominal(0.0), 0.05, 0).warnings
    monitor = SimpleNamespace(
        record=lambda *sent: asked.append(sent), is_exceeded=lambda *seen: not asked.append(seen)
    )
    guard._brakes = guard._sign = guard._lead = monitor
    guard.drive.check.lies.lie, guard.drive.check.lies._distrust_left = 1.0, 9.0
    decision = step(guard, (-0.005, 0, -0.5), ages=(0.1, 0.2, 0.3))
    assert asked[:4] == [(0, False, 0.05), (0, 0.05), (-0.005, 0.1), (0.005, 0.1)]
    assert decision.warnings == sum(Warnings) - Warnings.OVERRUN - Warnings.SENSING
    assert step(guard, (-1, math.inf, 0)).speed == 1
    guard.note_sent(Nominal(1.0))
    assert guard._brakes is monitor
    guard.note_sent(Nominal(NAN))
    assert guard._brakes is not monitor


@pytest.mark.parametrize("is_rough", [False, True])
def test_each_actuator_has_its_own_monitor(is_rough):
    assert isinstance(guard_of(actuator_varies=is_rough)._brakes, RoughMonitor) == is_rough


def test_the_solver_is_the_one_that_was_asked_for():
    pytest.importorskip("osqp", reason="OSQP is not installed")
    assert guard_of(solver="osqp").drive._filter._solver is not None


@pytest.mark.parametrize(
    ("nominal", "gap", "is_soft"),
    [
        (Nominal(1.0, (), 0.5), 90, True),
        (Nominal(1.0, (), 0.5), 9, False),
        (Nominal(1.0), 90, False),
    ],
)
def test_a_setpoint_is_soft_only_if_it_goes_out_with_a_low_limit(nominal, gap, is_soft):
    guard = guard_of(SPEEDS)
    assert not guard.drive.sent_soft
    decision = step(guard, (1, gap, 0), nominal)
    assert guard.drive.sent_soft == is_soft and bool(decision.reason) == (gap == 9)


@pytest.mark.parametrize(
    ("sent", "way"),
    [
        (Nominal(0.0), 0),
        (Nominal(0.0, (), 0.5), 0.1),
        (Nominal(NAN), 0.1),
        (Nominal(2.0), 0.2 + 3 / 8),
    ],
)
def test_what_went_out_in_place_of_a_setpoint_counts(sent, way):
    guard = guard_of(SPEEDS, actuator_delay=0.1, max_decel=4)
    for _ in range(3):
        step(guard, (1, 90, 0))
    guard.note_sent(sent)
    assert guard.drive.sent == (sent.value if sent.is_finite else 0)
    assert step(guard, (1, 90, 0)).margin == pytest.approx(80 - 1 / 8 - way)


def test_a_gentle_stop():
    guard, state = guard_of(accel_error=0.5, stop_decel=2), LeadState((1, 90, 0), FRESH, None)
    assert guard.gentle_stop(state, Nominal(1.0), 0.1).value == -2.5
    assert guard.gentle_stop(state, None, 0.1).value == -6.867
    guard = guard_of(SPEEDS, stop_decel=2)
    guard.note_sent(Nominal(3.0))
    stops = [guard.gentle_stop(each, Nominal(3.0), 0.1).value for each in (state, None)]
    assert stops == pytest.approx([0.8, 0])


@pytest.mark.parametrize(
    ("gap", "values", "refusal"),
    [
        (11.1, {"gap_error": 0.5}, ""),
        (11.1, {"gap_error": 1.05}, "make the margin -0.01 m"),
        (11.1, {"gap_error": 9, "shadow": True}, ""),
        (11.1, {"min_gap": 20}, ""),
        (9, {"max_jerk": 5}, ""),
        (NAN, {"max_jerk": 5}, ""),
        (NAN, {"max_decel": 3}, "needs a state"),
    ],
)
def test_a_change_is_refused_only_if_it_loses_a_margin(gap, values, refusal):
    settings = {"max_decel": 4, "max_accel": 0, "state_timeout": 0.01, "horizon": 0.6}
    guard = guard_of(settings)
    step(guard, (0.1, gap, 0))
    changed = FilterConfig.from_values({**settings, **values})
    if refusal:
        with pytest.raises(ConfigError, match=refusal):
            guard.configure(changed)
    else:
        guard.configure(changed)
        assert guard._acc == changed.acc
    guard_of(settings).configure(changed)  # before any state


def test_a_change_is_tried_within_the_longest_time_out():
    guard = guard_of(state_timeout=60)
    step(guard, (1, 90, 0))
    guard.configure(FilterConfig.from_values({"state_timeout": 60, "gap_error": 1}))
    assert guard._acc.gap_error == 1


def cycle(gate, count, state=(1, 90, 0), nominal=1.0):
    now = count * 50 * MS
    gate.sources.receive(state, now, now)
    if nominal is not None:
        gate.nominal.receive(Nominal(nominal), now, now)
    decision = gate.decide(now)
    return decision.output, decision.status, decision.unplanned


def test_what_is_unplanned_and_an_unusable_state_latches_too():
    gate = CruiseGate(FilterConfig.from_values({"latch_faults": True}))
    assert cycle(gate, 1, nominal=None) == (-6.867, Status.STALE, True)
    assert cycle(gate, 2) == (1, Status.PASSED, False)
    assert cycle(gate, 3, (NAN, 90, 0)) == (-6.867, Status.INVALID, True)
    assert cycle(gate, 4) == (-2, Status.INVALID, True)
    stop = gate.full_stop("shutting down")
    assert (stop.output, stop.status, stop.reason) == (-6.867, Status.STALE, "shutting down")
    assert stop.unplanned and math.isnan(stop.margin)


def test_a_grave_note_of_the_sensors_is_one_more_warning():
    gate = CruiseGate(FilterConfig.from_values({}))
    gate.sources.notes = lambda: [("mild", False), ("grave", True)]
    decision = gate.full_stop("")
    decision.warnings = Warnings.WEAK_BRAKES
    gate.add_warnings(decision, 0)
    assert decision.warnings == Warnings.WEAK_BRAKES | Warnings.SENSING
