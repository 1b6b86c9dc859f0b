"""Failing inputs, clocks and processes, through the real node."""

import math
import signal
import sys

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import AccelStamped, Twist
from rclpy.qos import DurabilityPolicy, QoSProfile
from rosgraph_msgs.msg import Clock
from rtlc_ros.msg import FilterStatus, VehicleState
from std_srvs.srv import Trigger
from support.ros import Bench, nanoseconds

SECOND = 10**9
GENTLE = -2.0


def diagnosis(ros, reports, words):
    def find():
        ours = (s for report in reports for s in report.status if ros.namespace in s.name)
        return next((status for status in ours if words in status.message), None)

    return ros.until(find)


@pytest.mark.parametrize(("lost", "stop"), [("state", Bench.FULL_BRAKING), ("nominal", GENTLE)])
def test_a_lost_input_brakes_in_the_first_cycle_past_its_timeout_and_recovers(ros, lost, stop):
    bench = Bench(ros, state_timeout=1, nominal_timeout=1)
    bench.passes()
    start, feed = len(bench.statuses), getattr(bench, lost)
    feed.on = False
    bench.commands_to(stop)
    ros.more(bench.statuses, 2)
    for status in bench.statuses[start:]:
        expired = getattr(status, f"{lost}_age") > 1
        assert (status.output, status.status) == ((stop, 4) if expired else (bench.NOMINAL, 0))

    feed.on = True
    fresh = ros.next(bench.statuses, lambda status: getattr(status, f"{lost}_age") < 1)
    assert fresh.status == FilterStatus.PASSED


def test_the_gentle_stop_is_itself_filtered(ros):
    bench = Bench(ros)
    bench.passes()
    bench.nominal.on = False
    bench.commands_to(GENTLE)
    bench.state.message.gap = 11.0
    bench.commands_to(bench.FULL_BRAKING)


def test_a_latched_fault_needs_a_reset_with_healthy_inputs(ros):
    bench = Bench(ros, latch_faults=True, state_timeout=1, nominal_timeout=5)
    bench.passes()
    bench.state.on = False
    bench.reaches(FilterStatus.STALE)
    assert not ros.call(Trigger, "safety_filter/reset").success
    bench.state.on = True
    assert bench.reaches(FilterStatus.STALE, "latched").latched
    assert {status.output for status in ros.more(bench.statuses, 5)} == {GENTLE}
    assert ros.call(Trigger, "safety_filter/reset").success
    bench.passes()


@pytest.mark.parametrize("value", [math.nan, math.inf])
def test_nan_or_infinity_in_any_field_never_reaches_the_actuator(ros, value):
    bench = Bench(ros)
    for vector in (bench.nominal.message.accel.linear, bench.nominal.message.accel.angular):
        bench.passes()
        sound, vector.x = vector.x, value
        bench.reaches(FilterStatus.INVALID, "nominal")
        bench.commands_to(GENTLE)
        vector.x = sound
    assert all(math.isfinite(m.accel.linear.x + m.accel.angular.x) for m in bench.commands)


def test_stamps_that_are_zero_long_past_in_the_future_or_out_of_order(ros):
    bench = Bench(ros)
    for stamp, status, words in (
        (lambda now: now - 3600 * SECOND, FilterStatus.STALE, "lost"),
        (lambda now: now + 3600 * SECOND, FilterStatus.INVALID, "future"),
    ):
        bench.state.stamp = lambda now: 0
        bench.passes()
        bench.state.stamp = stamp
        assert bench.reaches(status, words).output == bench.FULL_BRAKING

    bench.state.stamp = lambda now: now
    bench.state.message.gap = 5.0
    bench.reaches(FilterStatus.INFEASIBLE)
    straggler = ros.feed("state", VehicleState(speed=10.0, gap=500.0, lead_speed=10.0))
    straggler.stamp = lambda now: bench.state.last_sent - 20 * SECOND
    assert {status.output for status in ros.more(bench.statuses, 20)} == {bench.FULL_BRAKING}


def test_simulated_time_that_starts_at_zero_pauses_and_jumps_back(ros):
    clock_topic = f"{ros.namespace}/clock"
    bench = Bench(ros, "-r", f"/clock:={clock_topic}", use_sim_time=True)
    clock, simulated = ros.feed(clock_topic, Clock(), period=0.01), 0

    def tick():
        nonlocal simulated
        simulated += SECOND // 100
        clock.message.clock.sec, clock.message.clock.nanosec = divmod(simulated, SECOND)

    bench.state.stamp = bench.nominal.stamp = lambda _: simulated
    bench.nominal.on = False
    bench.reaches(FilterStatus.STALE, "/clock")
    clock.before = tick
    early = bench.reaches(FilterStatus.STALE, "waiting for the nominal")  # not fresh, near time 0
    assert nanoseconds(early) <= simulated and early.output == bench.FULL_BRAKING

    bench.nominal.on, simulated = True, 100 * SECOND
    assert nanoseconds(bench.passes()) > 99 * SECOND
    clock.before = None
    assert bench.reaches(FilterStatus.STALE, "/clock").output == bench.FULL_BRAKING
    clock.before, simulated = tick, SECOND
    ros.next(bench.statuses, lambda m: m.status == 0 and nanoseconds(m) < 99 * SECOND)


FLOOD = """
import sys, time, rclpy
from geometry_msgs.msg import AccelStamped
rclpy.init()
publisher = rclpy.create_node("flood").create_publisher(AccelStamped, sys.argv[1], 10)
message, start = AccelStamped(), time.monotonic()
message.accel.linear.x = 0.625
for count in range(300_000):
    publisher.publish(message)
    time.sleep(max(start + count / 5000 - time.monotonic(), 0))
"""


@pytest.mark.parametrize("trigger", ["timer", "command"])
def test_a_flood_of_commands_hides_no_danger_and_floods_nothing_else(ros, trigger):
    bench = Bench(ros, trigger=trigger)
    bench.nominal.on = False
    ros.spawn([sys.executable, "-c", FLOOD, f"{ros.namespace}/cmd_nominal"])
    bench.passes()
    times = [nanoseconds(status) / SECOND for status in ros.more(bench.statuses, 40)]
    assert len(times) <= 6 + 5 * (times[-1] - times[0]) / 0.05
    bench.state.message.gap = 5.0
    bench.reaches(FilterStatus.INFEASIBLE)
    assert len(bench.process.log.splitlines()) < 20


def test_with_trigger_command_a_nominal_does_not_wait_for_the_timer(ros):
    bench = Bench(ros, trigger="command", period=10)
    bench.nominal.on = False
    ros.until(lambda: bench.nominal.publisher.get_subscription_count())
    ros.until(lambda: ros.node.count_publishers(f"{ros.namespace}/filter_status"))
    bench.nominal.on = True
    first, second = ros.more(bench.statuses, 2)[:2]
    assert nanoseconds(second) - nanoseconds(first) < 9 * SECOND


@pytest.mark.parametrize("victim", ["acc_planner", "acc_plant"])
def test_a_killed_planner_or_sensor_can_be_restarted(ros, victim):
    statuses = ros.listen(FilterStatus, "filter_status")
    settings = {"acc_planner": {}, "acc_plant": {"gap": 5000, "duration": 0}, "safety_filter": {}}
    processes = {name: ros.start(name, **values) for name, values in settings.items()}
    ros.next(statuses, lambda status: status.status == FilterStatus.PASSED)
    processes[victim].popen.kill()
    assert ros.next(statuses, lambda status: status.status == FilterStatus.STALE).output <= GENTLE
    ros.start(victim, **settings[victim])
    ros.next(statuses, lambda status: status.status == FilterStatus.PASSED)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_sends_a_last_braking_command(ros, number):
    bench = Bench(ros)
    bench.passes()
    bench.process.popen.send_signal(number)
    assert ros.exit_code(bench.process) == 0
    ros.until(lambda: bench.commands[-1].accel.linear.x == bench.FULL_BRAKING)
    assert "Traceback" not in bench.process.log


WITH_A_BUG = """
import sys
from rtlc_ros.nodes.process import run
from rtlc_ros.nodes.safety_filter import SafetyFilter
class Buggy(SafetyFilter):
    def describe(self, status, decision, now):
        super().describe(status, decision, now)
        if status.nominal == 1.5 and decision.output == 1.5:
            raise RuntimeError("a bug")
sys.exit(run(Buggy))
"""


def test_an_unexpected_exception_sends_a_last_braking_command(ros):
    bench = Bench(ros, script=WITH_A_BUG)
    bench.passes()
    bench.nominal.message.accel.linear.x = 1.5
    assert ros.exit_code(bench.process) == 1 and "a bug" in bench.process.log
    ros.until(lambda: bench.commands[-1].accel.linear.x == bench.FULL_BRAKING)


def test_the_gap_holds_when_the_filter_is_killed_outright(ros):
    statuses, states = ros.listen(FilterStatus, "filter_status"), ros.listen(VehicleState, "state")
    guard = ros.start("safety_filter", horizon=0.3, actuator_delay=0.05)
    ros.start("acc_planner", set_speed=100)
    ros.start("acc_plant", speed=10, gap=35, lead_speed=0, duration=0, command_timeout=0.3)
    ros.next(statuses, lambda status: status.status == FilterStatus.LIMITED)
    guard.popen.kill()
    assert ros.next(states, lambda state: state.speed == 0).gap >= 10


def test_a_frozen_filter_reports_the_overrun(ros):
    reports, bench = ros.listen(DiagnosticArray, "/diagnostics"), Bench(ros)
    bench.passes()
    bench.process.popen.send_signal(signal.SIGSTOP)
    frozen_at = bench.state.last_sent
    ros.until(lambda: bench.state.last_sent > frozen_at + 0.3 * SECOND)
    bench.process.popen.send_signal(signal.SIGCONT)
    ros.next(bench.statuses, lambda status: status.warnings & FilterStatus.OVERRUN)
    values = {item.key: item.value for item in diagnosis(ros, reports, "later than").values}
    assert int(values["overruns"]) >= 1
    assert {"margin", "cycle rate (Hz)", "the state rate (Hz)", "the state age (s)"} <= {*values}


def test_a_second_publisher_on_the_output_is_reported(ros):
    reports, bench = ros.listen(DiagnosticArray, "/diagnostics"), Bench(ros)
    ros.node.create_publisher(AccelStamped, "cmd_safe", 1)
    assert diagnosis(ros, reports, "bypasses the filter").level == DiagnosticStatus.ERROR
    assert f"{ros.namespace}/probe" in bench.process.log


def test_a_mismatch_of_type_or_quality_of_service_is_reported(ros):
    reports = ros.listen(DiagnosticArray, "/diagnostics")
    ros.feed("cmd_nominal", Twist())
    latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    ros.listen(AccelStamped, "cmd_safe", latched)
    ros.start("safety_filter")
    diagnosis(ros, reports, "as geometry_msgs/msg/Twist")
    diagnosis(ros, reports, "its QoS does not match")


@pytest.mark.parametrize("observers", [[], ["probe"]])
def test_a_node_that_still_hears_the_planner_is_named(ros, observers):
    reports = ros.listen(DiagnosticArray, "/diagnostics")
    ros.listen(AccelStamped, "cmd_nominal")
    bench = Bench(ros, **({"command.observers": observers} if observers else {}))
    bench.passes()
    if observers:
        assert diagnosis(ros, reports, "filtering").level == DiagnosticStatus.OK
        assert "unfiltered" not in bench.process.log
    else:
        report = diagnosis(ros, reports, f"{ros.namespace}/probe subscribes to")
        assert report.level != DiagnosticStatus.OK and "unfiltered" in report.message


def test_an_idle_planner_is_ok_and_the_output_falls_silent(ros):
    reports = ros.listen(DiagnosticArray, "/diagnostics")
    bench = Bench(ros, horizon=5, **{"command.idle_after": 0.2})
    bench.state.message.speed = 0.0
    bench.passes()
    bench.nominal.on = False
    bench.reaches(FilterStatus.STALE, "idle")
    ros.until(lambda: nanoseconds(bench.statuses[-1]) > nanoseconds(bench.commands[-1]) + SECOND)
    assert bench.commands[-1].accel.linear.x == GENTLE
    assert diagnosis(ros, reports, "idle: the nominal command is lost").level == DiagnosticStatus.OK
    bench.nominal.on = True
    bench.passes()


def test_stamps_may_lead_a_coarse_simulated_clock(ros):
    clock_topic, simulated = f"{ros.namespace}/clock", SECOND
    bench = Bench(ros, "-r", f"/clock:={clock_topic}", use_sim_time=True, state_timeout=5)
    clock = ros.feed(clock_topic, Clock(), period=0.1)

    def tick():
        nonlocal simulated
        simulated += SECOND // 10
        clock.message.clock.sec, clock.message.clock.nanosec = divmod(simulated, SECOND)

    clock.before = tick
    bench.state.stamp = bench.nominal.stamp = lambda _: simulated + SECOND // 10
    ros.until(lambda: [status.status for status in bench.statuses[-10:]] == [0] * 10)
