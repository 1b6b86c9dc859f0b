"""ackermann_msgs/AckermannDrive and AckermannDriveStamped, for the footprint filter."""

from math import atan, pi, tan

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.commands.twist import UNKNOWN_MOTION, Motion
from rtlc_ros.core import Status
from rtlc_ros.core.decision import Decision
from rtlc_ros.messages.channel import Message, Reader

FULL_LOCK = pi / 2 - 1e-3  # rad; beyond it the tangent would change sides


class AckermannCommand:
    def __init__(self, wheelbase: float, max_decel: float) -> None:
        self._wheelbase, self.max_decel = wheelbase, max_decel
        self.unknown = Nominal(UNKNOWN_MOTION)

    def reader(self, example: Message) -> Reader[Nominal[Motion]]:
        def read(message: Message) -> Nominal[Motion]:
            drive: Message = getattr(message, "drive", message)
            angle, speed = float(drive.steering_angle), float(drive.speed)
            curvature = tan(min(max(angle, -FULL_LOCK), FULL_LOCK)) / self._wheelbase
            sent = angle, float(drive.acceleration), float(drive.jerk)
            motion = Motion(speed, 0.0, speed * curvature, curvature)
            return Nominal(motion, sent, abs(sent[1]), abs(sent[2]))

        return read

    def write(
        self, message: Message, decision: Decision[Motion], nominal: Nominal[Motion], now: int
    ) -> Message:
        drive: Message = getattr(message, "drive", message)
        drive.speed = decision.output.ahead
        if decision.status == Status.PASSED:
            drive.steering_angle, drive.acceleration, drive.jerk = nominal.fields
        else:  # 0 means as fast as possible
            drive.steering_angle = atan(decision.output.curvature * self._wheelbase)
            drive.acceleration = nominal.accel_limit and max(nominal.accel_limit, self.max_decel)
            drive.jerk = 0.0
        return message
