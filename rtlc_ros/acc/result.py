"""What one step returns."""

from dataclasses import dataclass
from typing import NamedTuple

from rtlc_ros.core.status import Status


@dataclass(slots=True)
class AccResult:
    """The command to send, and why."""

    accel: float  # m/s², finite and within the limits
    status: Status
    margin: float  # m; the least gap - min_gap if full braking starts now. NaN if unknown
    reason: str = ""  # empty when the nominal passed


class SpeedResult(NamedTuple):
    """The same, for a vehicle that takes speeds."""

    speed: float
    status: Status
    margin: float
    reason: str = ""
