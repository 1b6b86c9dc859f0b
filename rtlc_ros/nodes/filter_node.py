"""What every filter node does: the lifecycle, the cycle, and a stop whenever it ends."""

import time
from typing import Any

from lifecycle_msgs.srv import ChangeState
from rclpy.clock import Clock, ClockType
from rclpy.duration import Duration
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.lifecycle import LifecycleNode, TransitionCallbackReturn
from std_srvs.srv import Trigger

from rtlc_ros.core.timing import Timing
from rtlc_ros.gate.decision import Decision
from rtlc_ros.gate.watchdog import Watchdog
from rtlc_ros.nodes.health import Health
from rtlc_ros.nodes.parameters import NODE_OPTIONS
from rtlc_ros.nodes.process import Runnable

LAST_STOP_PATIENCE = Duration(seconds=0.5)


class FilterNode(Runnable, LifecycleNode):
    """A subclass sets the attributes below, and implements the methods that raise."""

    watchdog: Watchdog
    health: Health
    output: Any  # the publisher of safe commands

    def __init__(self, name: str) -> None:
        LifecycleNode.__init__(self, name, **NODE_OPTIONS)
        self._steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._cycle_timers: list[Any] = []
        self._clock_seen = (0, -float("inf"))
        self.create_service(Trigger, "~/reset", self._reset)
        self._survive_invalid_transitions()

    @property
    def timing(self) -> Timing:
        raise NotImplementedError

    def decide(self, now: int) -> Decision[Any]:
        raise NotImplementedError

    def full_stop(self, reason: str) -> Decision[Any]:
        raise NotImplementedError

    def send(self, decision: Decision[Any], now: int, solve_time: float) -> None:
        raise NotImplementedError

    def now(self) -> int:
        return int(self.get_clock().now().nanoseconds)

    def start(self) -> None:
        self.create_timer(1.0, self.health.publish, clock=self._steady)
        if self.parameters.config.watchdog.autostart:
            self.trigger_configure()
            self.trigger_activate()

    def finish(self, cause: str) -> None:
        if self._halt(f"the filter is ending on {cause}") and self.output:
            self.output.wait_for_all_acked(LAST_STOP_PATIENCE)

    def on_activate(self, _state: Any) -> TransitionCallbackReturn:
        self.watchdog.restart()
        period = self.timing.period
        if self.get_parameter("use_sim_time").value:
            self._cycle_timers = [
                self.create_timer(period, self._cycle),
                self.create_timer(period, self._watch_clock, clock=self._steady),
            ]
        else:  # a steady timer keeps its pace when the system's clock is set
            self._cycle_timers = [self.create_timer(period, self._cycle, clock=self._steady)]
        return TransitionCallbackReturn.SUCCESS

    def on_deactivate(self, _state: Any) -> TransitionCallbackReturn:
        self._halt("the filter is deactivated")
        return TransitionCallbackReturn.SUCCESS

    def on_shutdown(self, _state: Any) -> TransitionCallbackReturn:
        self._halt("the filter is shut down")
        return TransitionCallbackReturn.SUCCESS

    def _cycle(self) -> None:
        now, started = self.now(), time.perf_counter()
        decision = self.decide(now)
        self.send(decision, now, time.perf_counter() - started)
        self.health.note(decision)

    def _watch_clock(self) -> None:
        """A simulated clock that stands still also stops the cycle's timer."""
        now, wall = self.now(), time.monotonic()
        if now != self._clock_seen[0]:
            self._clock_seen = now, wall
        elif wall - self._clock_seen[1] > self.timing.state_timeout:
            self._stop("use_sim_time is set, and /clock does not advance")

    def _halt(self, reason: str) -> bool:
        timers, self._cycle_timers = self._cycle_timers, []
        if timers:
            self._stop(reason)
        for timer in timers:
            self.destroy_timer(timer)
        return bool(timers)

    def _stop(self, reason: str) -> None:
        decision = self.full_stop(reason)
        self.send(decision, self.now(), 0.0)
        self.health.note(decision)

    def _reset(self, _request: Any, response: Any) -> Any:
        now = self.now()
        fault = self.watchdog.state_fault(now) or self.watchdog.nominal.fault(now)
        if not fault:
            self.watchdog.reset()
        response.success, response.message = not fault, fault[1] if fault else "reset"
        return response

    def _survive_invalid_transitions(self) -> None:
        """rclpy raises out of the executor when asked, say, to activate an active node."""
        service = next(item for item in self.services if item.srv_type is ChangeState)
        change_state = service.callback

        def guarded(request: Any, response: Any) -> Any:
            try:
                return change_state(request, response)
            except rclpy_implementation.RCLError:
                response.success = False
                return response

        service.callback = guarded
