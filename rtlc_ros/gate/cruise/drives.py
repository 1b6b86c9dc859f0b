"""What differs between a vehicle that takes accelerations and one that takes speeds."""

from math import copysign, isfinite, nan
from typing import NamedTuple, Protocol

from rtlc_ros.acc import AccConfig, Status
from rtlc_ros.acc.accel_filter import AccelFilter
from rtlc_ros.acc.cross_check import CrossCheck
from rtlc_ros.acc.qp import solver_of
from rtlc_ros.acc.speed_filter import SpeedFilter
from rtlc_ros.acc.state import State, Vehicle
from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core.decision import Decision
from rtlc_ros.gate.cruise.config import DrivingConfig
from rtlc_ros.gate.monitors import BrakeMonitor, RoughMonitor, SetpointMonitor, SignMonitor


class Scene(NamedTuple):
    """All that was sensed, moved to one time."""

    state: State
    age: float = 0.0
    others: tuple[Vehicle, ...] = ()


class Drive(Protocol):
    unit: str
    full_braking: float
    sent: float  # NaN if unknown
    sent_soft: bool  # its own limits may keep it from slowing the vehicle

    @property
    def check(self) -> CrossCheck | None: ...

    def step(self, scene: Scene, nominal: Nominal[float], elapsed: float) -> Decision[float]: ...

    def gentle_stop(self, speed: float, last: float, elapsed: float) -> float: ...

    def note_sent(self, command: Nominal[float]) -> None: ...

    def reset(self) -> None: ...

    def changed(self, config: AccConfig, driving: DrivingConfig) -> "Drive":
        """A drive with other settings, and with the same commands in flight."""

    def monitors(self) -> tuple[BrakeMonitor, SignMonitor | None]: ...


class AccelDrive:
    unit, sent_soft = "m/s²", False

    def __init__(self, config: AccConfig, driving: DrivingConfig) -> None:
        self._filter = AccelFilter(config, solver_of(config))
        self.full_braking, self.sent = -config.max_decel, nan
        self._gentle = max(-driving.stop_decel - config.accel_error, self.full_braking)

    @property
    def check(self) -> CrossCheck | None:
        return self._filter.check

    def step(self, scene: Scene, nominal: Nominal[float], elapsed: float) -> Decision[float]:
        result = self._filter.step(*scene.state, nominal.value, scene.age, elapsed, scene.others)
        self.sent = result.accel
        return Decision(result.accel, result.status, result.reason, result.margin)

    def gentle_stop(self, speed: float, last: float, elapsed: float) -> float:
        # A planner that died braking hard had its reasons.
        return last if last < self._gentle else self._gentle

    def note_sent(self, command: Nominal[float]) -> None:
        self.sent = command.value
        self._filter.note_sent(command.value)

    def reset(self) -> None:
        self._filter.reset()

    def changed(self, config: AccConfig, driving: DrivingConfig) -> "AccelDrive":
        drive = AccelDrive(config, driving)
        drive._filter.continue_from(self._filter)
        drive.sent = self.sent
        return drive

    def monitors(self) -> tuple[BrakeMonitor, None]:
        bounds = self._filter.bounds
        monitor = RoughMonitor(bounds) if bounds.config.is_rough else BrakeMonitor(bounds)
        return monitor, None  # in reverse gear, any sign is right


class SpeedDrive:
    unit, full_braking = "m/s", 0.0

    def __init__(self, config: AccConfig, driving: DrivingConfig) -> None:
        self._filter = SpeedFilter(config, driving.allow_reverse)
        self._stop_decel = min(driving.stop_decel, config.max_decel)
        self.sent, self.sent_soft = nan, False

    @property
    def check(self) -> CrossCheck | None:
        return self._filter.check

    def step(self, scene: Scene, nominal: Nominal[float], elapsed: float) -> Decision[float]:
        ramp = nominal.ramp(self._filter.bounds.max_decel)
        state, age, others = scene
        result = self._filter.step(state, nominal.value, age, elapsed, ramp, others)
        self.sent, self.sent_soft = result.speed, ramp > 0.0 and result.status == Status.PASSED
        return Decision(result.speed, result.status, result.reason, result.margin)

    def gentle_stop(self, speed: float, last: float, elapsed: float) -> float:
        """A ramp down from the last setpoint, or from the vehicle's speed if that is lower."""
        if not isfinite(self.sent + speed):
            return 0.0
        left = min(abs(self.sent), abs(speed)) - self._stop_decel * elapsed
        return copysign(left, self.sent) if left > 0.0 else 0.0

    def note_sent(self, command: Nominal[float]) -> None:
        soft = command.ramp(self._filter.bounds.max_decel) > 0.0
        # What a vehicle makes of NaN is unknown, so it counts as not slowing.
        self.sent, self.sent_soft = (command.value, soft) if command.is_finite else (0.0, True)
        self._filter.note_sent(self.sent, self.sent_soft)

    def reset(self) -> None:
        self._filter.reset()

    def changed(self, config: AccConfig, driving: DrivingConfig) -> "SpeedDrive":
        drive = SpeedDrive(config, driving)
        drive._filter.continue_from(self._filter)
        drive.sent, drive.sent_soft = self.sent, self.sent_soft
        return drive

    def monitors(self) -> tuple[BrakeMonitor, SignMonitor]:
        return SetpointMonitor(self._filter.bounds), SignMonitor(self._filter.bounds.config)


DRIVES: dict[str, type[AccelDrive | SpeedDrive]] = {"accel": AccelDrive, "speed": SpeedDrive}
