"""What one cycle decided."""

from dataclasses import dataclass
from enum import IntFlag
from math import nan
from typing import Generic, TypeVar

from rtlc_ros.core.status import Status

Command = TypeVar("Command")


class Warnings(IntFlag):
    """Assumptions seen to fail. The values are the bits of a status message's `warnings`."""

    LEAD_BRAKES_HARDER = 1
    WEAK_BRAKES = 2
    OVERRUN = 4
    SPEED_SIGN = 8
    SENSING = 16
    CONTRADICTION = 32
    INSIDE_MIN_GAP = 64


WARNING_TEXTS = {
    Warnings.LEAD_BRAKES_HARDER: "the lead brakes harder than lead_max_decel",
    Warnings.WEAK_BRAKES: "the vehicle slows less than max_decel and the actuator bounds promise",
    Warnings.OVERRUN: "a cycle came later than the horizon",
    Warnings.SPEED_SIGN: "the speed's sign contradicts the commands; if forward reads as "
    "negative, set speed.scale to -1",
    Warnings.SENSING: "a sensor's set-up is in doubt",
    Warnings.CONTRADICTION: "the lead's speed contradicts the gap, and is not trusted",
    Warnings.INSIDE_MIN_GAP: "the gap is below min_gap: the lead came near, or the vehicle creeps",
}


def warning_texts(warnings: int) -> list[str]:
    return [text for flag, text in WARNING_TEXTS.items() if flag & warnings]


@dataclass(slots=True)
class Decision(Generic[Command]):
    output: Command
    status: Status
    reason: str
    margin: float
    warnings: int = 0
    speed: float = nan  # the forward speed that it was based on, where there is one
    unplanned: bool = False  # no live planner stands behind the rest of the command's message
    idle: bool = False  # the vehicle stands and the planner is silent, which is no alarm
    silent: bool = False  # nothing is to be sent

    @property
    def alarm(self) -> str:
        """The reason, if something is wrong. Passing, limiting and idling are normal work."""
        return self.reason if self.status > Status.LIMITED and not self.idle else ""


def cause(reason: str) -> str:
    """A reason without its closing [detail], which may change from cycle to cycle."""
    return reason.partition(" [")[0]
