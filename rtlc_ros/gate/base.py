"""What a node, a simulation and a replay ask of a gate."""

from abc import ABC, abstractmethod
from typing import Any

from rtlc_ros.core.timing import Timing
from rtlc_ros.gate.decision import Decision
from rtlc_ros.gate.ports import CommandPort, Port
from rtlc_ros.gate.watchdog import Watchdog


class Gate(ABC):
    config: Any  # has the groups `watchdog` and `command`
    timing: Timing
    watchdog: Watchdog
    state_ports: list[Port]
    command_port: CommandPort
    caution = ""  # what the user should know about this configuration

    @abstractmethod
    def configure(self, config: Any) -> None:
        """Take new settings, or raise `ConfigError` and keep the old ones."""

    @abstractmethod
    def decide(self, now: int) -> Decision[Any]:
        """One cycle."""

    @abstractmethod
    def full_stop(self, reason: str) -> Decision[Any]:
        """The command to send outside a cycle, when no further cycle may come."""

    @abstractmethod
    def message(self, decision: Decision[Any], now: int) -> Any:
        """The planner's message, with the decision written into it."""
