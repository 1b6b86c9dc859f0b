"""What a filter node tells people: logs of changes, and /diagnostics."""

import time
from math import inf, nan
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from rtlc_ros.core import Status
from rtlc_ros.core.decision import WARNING_TEXTS, Decision, cause, warning_texts
from rtlc_ros.gate.watchdog import Watchdog
from rtlc_ros.nodes.qos import EVERY_ONE
from rtlc_ros.nodes.wiring_mistakes import Problem, wiring_problems

FILTERING = "filtering the planner's commands"
LOG_BURST = 10  # lines, after which there is one in LOG_INTERVAL
LOG_INTERVAL = 2.0  # s
WARNING_INTERVAL = 10.0  # s between logs of the same broken assumption


class Health:
    def __init__(self, node: Any, watchdog: Watchdog, subscriptions: list[Any]) -> None:
        self._watchdog = watchdog
        self._node, self._subscriptions = node, subscriptions
        self._log = node.get_logger()
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", EVERY_ONE)
        self._inputs = [*watchdog.state, watchdog.nominal]
        self._last: Decision[Any] = Decision(None, Status.STALE, "the filter is not active", nan)
        self._logged = ""
        self._log_debt = -inf
        self._warned_at: dict[int, float] = {}
        self._problems: list[Problem] = []
        self._window_fault = ""
        self._start_window()

    def announce(self) -> None:
        if self._node.gate.caution:
            self._log.warning(self._node.gate.caution)
        if self._node.output is None:
            self._log.warning("shadow mode: the filter reports, and commands nothing")

    def note(self, decision: Decision[Any]) -> None:
        self._last = decision
        self._cycles += 1
        self._window_fault = decision.alarm or self._window_fault
        activity = decision.reason if decision.alarm or decision.idle else FILTERING
        if cause(activity) != self._logged and self._may_log():
            self._logged = cause(activity)
            if decision.alarm:
                self._log.warning(f"{decision.status.name}, stopping: {activity}")
            else:
                self._log.info(activity)
        if decision.warnings:
            self._warn(decision.warnings)

    def publish(self) -> None:
        node = self._node
        observers = node.gate.config.command.observers
        problems = list(wiring_problems(node, self._subscriptions, node.output, observers))
        problems += [Problem(text, certain=False) for text, _ in node.gate.sensing.notes()]
        for problem in problems:
            if problem in self._problems:
                continue
            if problem.certain:
                self._log.error(problem.text)
            else:
                self._log.warning(problem.text)
        self._problems = problems

        errors = [problem.text for problem in problems if problem.certain]
        errors += filter(None, [self._last.alarm])
        cautions = [problem.text for problem in problems if not problem.certain]
        cautions += warning_texts(self._window_warnings)
        if self._node.gate.caution:
            cautions.append(self._node.gate.caution)
        if self._window_fault and not errors:
            cautions.append(f"recovered from: {self._window_fault}")
        level = DiagnosticStatus.WARN if cautions else DiagnosticStatus.OK
        report = DiagnosticStatus(
            level=DiagnosticStatus.ERROR if errors else level,
            name=f"{self._node.get_fully_qualified_name()}: safety filter",
            hardware_id="none",
            message="; ".join(errors + cautions)
            or (self._last.reason if self._last.idle else "filtering"),
            values=[KeyValue(key=key, value=value) for key, value in self._figures().items()],
        )
        message = DiagnosticArray(status=[report])
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(message)
        self._start_window()

    def _figures(self) -> dict[str, str]:
        window, now = max(time.monotonic() - self._window_start, 1e-9), self._node.now()
        figures = {
            "status": self._last.status.name,
            "margin": f"{self._last.margin:.3f}",
            "cycle rate (Hz)": f"{self._cycles / window:.1f}",
            "overruns": str(self._watchdog.overruns),
            "latched": str(bool(self._watchdog.latched)).lower(),
        }
        for source, before in zip(self._inputs, self._received, strict=True):
            figures[f"{source.name} age (s)"] = f"{source.age(now):.3f}"
            figures[f"{source.name} rate (Hz)"] = f"{(source.received - before) / window:.1f}"
        return figures

    def _start_window(self) -> None:
        self._window_start = time.monotonic()
        self._received = [source.received for source in self._inputs]
        self._cycles = self._window_warnings = 0
        self._window_fault = ""

    def _warn(self, warnings: int) -> None:
        self._window_warnings |= warnings
        now = time.monotonic()
        for flag, text in WARNING_TEXTS.items():
            if flag & warnings and now - self._warned_at.get(flag, -inf) > WARNING_INTERVAL:
                self._warned_at[flag] = now
                self._log.warning(f"outside the guarantee: {text}")

    def _may_log(self) -> bool:
        now = time.monotonic()
        if self._log_debt - now > (LOG_BURST - 1) * LOG_INTERVAL:
            return False
        self._log_debt = max(self._log_debt, now) + LOG_INTERVAL
        return True
