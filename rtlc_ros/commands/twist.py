"""geometry_msgs/Twist and TwistStamped."""

from math import nan
from typing import NamedTuple

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core import Status
from rtlc_ros.core.decision import Decision
from rtlc_ros.messages.channel import Message, Reader


class Motion(NamedTuple):
    ahead: float = 0.0
    left: float = 0.0
    turn: float = 0.0
    curvature: float = 0.0  # of a car, which has one even while it stands


UNKNOWN_MOTION = Motion(nan, nan, nan)


class TwistCommand:
    def __init__(self) -> None:
        self.unknown = Nominal(UNKNOWN_MOTION)

    def reader(self, example: Message) -> Reader[Nominal[Motion]]:
        def read(message: Message) -> Nominal[Motion]:
            twist: Message = getattr(message, "twist", message)
            return Nominal(Motion(twist.linear.x, twist.linear.y, twist.angular.z))

        return read

    def write(
        self, message: Message, decision: Decision[Motion], nominal: Nominal[Motion], now: int
    ) -> Message:
        twist: Message = getattr(message, "twist", message)
        twist.linear.x, twist.linear.y, twist.angular.z, _ = decision.output
        if decision.unplanned and decision.status != Status.PASSED:  # a stop must end all motion
            twist.linear.z = twist.angular.x = twist.angular.y = 0.0
        return message
