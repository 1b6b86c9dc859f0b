"""What every filter node does: the lifecycle, the cycle, and a stop whenever it ends."""

import time
from collections.abc import Callable, Iterator
from typing import Any, Generic

from lifecycle_msgs.srv import ChangeState
from rclpy.clock import Clock, ClockType
from rclpy.duration import Duration
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.lifecycle import LifecycleNode, TransitionCallbackReturn
from std_srvs.srv import Trigger

from rtlc_ros.core import ConfigError
from rtlc_ros.core.decision import Command, Decision
from rtlc_ros.formats.node_config import NodeConfig
from rtlc_ros.gate.cycle import Config, Gate, State
from rtlc_ros.messages.channel import Channel
from rtlc_ros.messages.stamps import set_stamp
from rtlc_ros.native.loader import describe_code
from rtlc_ros.nodes.bond import ManagerBond
from rtlc_ros.nodes.connections import advertise, subscribe
from rtlc_ros.nodes.health import Health
from rtlc_ros.nodes.parameters import NODE_OPTIONS, Parameters
from rtlc_ros.nodes.process import Runnable
from rtlc_ros.nodes.qos import EVERY_ONE

LAST_STOP_PATIENCE = Duration(seconds=0.5)


class FilterNode(Runnable, LifecycleNode, Generic[Config, State, Command]):
    def __init__(
        self,
        kind: type[NodeConfig],
        make_gate: Callable[[Config], Gate[Config, State, Command]],
        status_type: Any,
    ) -> None:
        LifecycleNode.__init__(self, kind.node, **NODE_OPTIONS)
        self.get_logger().info(f"filter code: {describe_code()}")
        self.parameters = Parameters(self, kind, self._reconfigure)
        self.gate = gate = make_gate(self.parameters.config)
        self.watchdog = gate.watchdog
        self._simulated = bool(self.get_parameter("use_sim_time").value)
        self._bond = ManagerBond(self)
        self._steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._cycle_timers: list[Any] = []
        self._clock_seen, self._clock_stands = (0, -float("inf")), False

        subscriptions = list(self._listen_to_sensors())
        subscriptions.append(subscribe(self, gate.commands, self._on_nominal))
        shadow = gate.config.watchdog.shadow
        self.output = None if shadow else advertise(self, gate.config.command, subscriptions)
        self._status = status_type(shadow=shadow)
        self._statuses = self.create_publisher(status_type, "filter_status", EVERY_ONE)
        self.health = Health(self, gate.watchdog, subscriptions)
        self.create_service(Trigger, "~/reset", self._reset)
        self.create_service(Trigger, "~/forget", self._forget)
        self._survive_invalid_transitions()

    def describe(self, status: Any, decision: Decision[Command], now: int) -> None:
        """Fill in what is special to this node's status message."""
        raise NotImplementedError

    def now(self) -> int:
        if not self._simulated:
            return time.time_ns()  # the clock that ROS would read, by a shorter way
        now = int(self.get_clock().now().nanoseconds)
        self.watchdog.note_simulated_time(now)
        return now

    def start(self) -> None:
        self.create_timer(1.0, self.health.publish, clock=self._steady)
        self.health.announce()
        if self.gate.config.watchdog.autostart:
            self.trigger_configure()
            self.trigger_activate()

    def finish(self, cause: str) -> None:
        if self._halt(f"the filter is ending on {cause}") and self.output:
            self.output.wait_for_all_acked(LAST_STOP_PATIENCE)
        self._bond.release()

    def on_activate(self, _state: Any) -> TransitionCallbackReturn:
        self.watchdog.restart()
        if not self.gate.config.watchdog.autostart:
            self._bond.form()
        period = self.gate.config.timing.period
        if self._simulated:
            self._cycle_timers = [
                self.create_timer(period, self._cycle),
                self.create_timer(period, self._watch_clock, clock=self._steady),
            ]
        else:  # a steady timer keeps its pace when the system's clock is set
            self._cycle_timers = [self.create_timer(period, self._cycle, clock=self._steady)]
        return TransitionCallbackReturn.SUCCESS

    def on_deactivate(self, _state: Any) -> TransitionCallbackReturn:
        self._halt("the filter is deactivated")
        self.gate.guard.reset()
        self._bond.release()
        return TransitionCallbackReturn.SUCCESS

    def on_shutdown(self, _state: Any) -> TransitionCallbackReturn:
        self._halt("the filter is shut down")
        self._bond.release()
        return TransitionCallbackReturn.SUCCESS

    def _reconfigure(self, config: Config) -> None:
        caution = self.gate.caution
        self.gate.configure(config)
        if self.gate.caution != caution:
            self.health.announce()

    def _listen_to_sensors(self) -> Iterator[Any]:
        for channel in self.gate.channels:
            try:
                yield subscribe(self, channel, self._receiver(channel))
            except ConfigError as error:
                if not channel.optional:
                    raise
                self.get_logger().warning(f"{channel.topic} is not heard: {error}")

    def _receiver(self, channel: Channel[Any]) -> Callable[[Any], None]:
        def receive(message: Any) -> None:
            channel.receive(message, self.now())

        return receive

    def _on_nominal(self, message: Any) -> None:
        now = self.now()
        if (
            self.gate.commands.receive(message, now)
            and self.gate.config.watchdog.trigger == "command"
            and self._cycle_timers
            and not self._clock_stands
            and self.watchdog.admits_early_cycle(now)
        ):
            self._cycle_at(now)
            self._cycle_timers[0].reset()

    def _cycle(self) -> None:
        self._cycle_at(self.now())

    def _cycle_at(self, now: int) -> None:
        started = time.perf_counter()
        decision = self.gate.choose(now)
        solve_time = time.perf_counter() - started
        self._send(decision, now)
        self.gate.add_warnings(decision, now)
        self._report(decision, now, solve_time)

    def _send(self, decision: Decision[Command], now: int) -> None:
        if self.output and not decision.silent:
            self.output.publish(self.gate.commands.outgoing(decision, now))

    def _report(self, decision: Decision[Command], now: int, solve_time: float) -> None:
        self.health.note(decision)
        status = self._status
        set_stamp(status.header.stamp, now)
        status.status, status.reason = int(decision.status), decision.reason
        status.warnings, status.latched = int(decision.warnings), bool(self.watchdog.latched)
        status.margin, status.solve_time = decision.margin, solve_time
        status.nominal_age = self.watchdog.nominal.age(now)
        self.describe(status, decision, now)
        self._statuses.publish(status)

    def _watch_clock(self) -> None:
        """A simulated clock that stands still also stops the cycle's timer."""
        now, wall = self.now(), time.monotonic()
        if now != self._clock_seen[0]:
            self._clock_seen, self._clock_stands = (now, wall), False
        elif wall - self._clock_seen[1] > self.gate.config.timing.state_timeout:
            self._clock_stands = True
            self._stop("use_sim_time is set, and /clock does not advance")

    def _halt(self, reason: str) -> bool:
        timers, self._cycle_timers = self._cycle_timers, []
        if timers:
            self._stop(reason)
        for timer in timers:
            self.destroy_timer(timer)
        return bool(timers)

    def _stop(self, reason: str) -> None:
        decision, now = self.gate.full_stop(reason), self.now()
        self._send(decision, now)
        self._report(decision, now, 0.0)

    def _reset(self, _request: Any, response: Any) -> Any:
        now = self.now()
        fault = self.watchdog.state_fault(now) or self.watchdog.nominal.fault(now)
        if not fault:
            self.watchdog.reset()
        response.success, response.message = not fault, fault[1] if fault else "reset"
        return response

    def _forget(self, _request: Any, response: Any) -> Any:
        self.gate.sensing.forget()
        response.success, response.message = True, "remembered obstacles are forgotten"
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
