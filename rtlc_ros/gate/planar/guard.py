"""The footprint filter as the cycle drives it, with its gentle stop and its bypass."""

from dataclasses import replace
from math import hypot, inf, isfinite, nan

import numpy as np

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.commands.twist import UNKNOWN_MOTION, Motion
from rtlc_ros.core.decision import Decision
from rtlc_ros.gate.idle import STANDING
from rtlc_ros.gate.planar.config import ACKERMANNS, PlanarFilterConfig
from rtlc_ros.gate.planar.monitors import AxisMonitors
from rtlc_ros.planar import ConfigError, PlanarConfig, PlanarFilter, PlanarResult, Status
from rtlc_ros.planar.filter import STOP
from rtlc_ros.sensing.planar import PlanarState

BYPASSED = "bypass: obstacles are ignored"
NO_POINTS = np.zeros(0, complex)


class PlanarGuard:
    def __init__(self, config: PlanarFilterConfig) -> None:
        self._config, self._steers = config, config.command.type in ACKERMANNS
        self.filter = PlanarFilter(_for_the_filter(config))
        self.result = PlanarResult(STOP, Status.STALE, nan)  # of the last cycle
        self.seen: PlanarState | None = None  # in the last cycle
        self._bypass: tuple[int, int] | None = None  # its start and its end
        self._state: PlanarState | None = None  # the last one that was usable
        self._sent, self._monitors = UNKNOWN_MOTION, AxisMonitors(self.filter.config)

    def configure(self, config: PlanarFilterConfig) -> None:
        new = _for_the_filter(config)
        if self._state and self._state.footprint:
            new = replace(new, footprint=self._state.footprint)
        if self._state and new != self.filter.config and not config.watchdog.shadow:
            self._refuse_a_lost_margin(new, self._state)
        self._config = config
        self._take(new)

    def bypass(self, is_on: bool, now: int) -> None:
        self._bypass = (now, now + round(self._config.driving.bypass_time * 1e9)) if is_on else None

    def bypass_left(self, now: int) -> float:
        if self._bypass and not self._bypass[0] <= now < self._bypass[1]:
            self._bypass = None
        return (self._bypass[1] - now) / 1e9 if self._bypass else 0.0

    def step(
        self, state: PlanarState | None, nominal: Nominal[Motion], elapsed: float, now: int
    ) -> Decision[Motion]:
        self.seen = state
        if isfinite(self._sent.ahead):
            self._monitors.record(self._sent[:3], elapsed)
        if state is None or (state.blindness and not self.bypass_left(now)):
            self.result = self.filter.decide(UNKNOWN_MOTION[:3], NO_POINTS, STOP, 0.0, elapsed)
            return self._decision(state.blindness if state else "")
        self._state = state
        if state.footprint and state.footprint != self.filter.config.footprint:
            self._take(replace(self.filter.config, footprint=state.footprint))

        wanted = self._without_soft_limits(nominal, state)
        curvature = wanted.curvature if self._steers else None
        self.result = result = self.filter.decide(
            state.velocity,
            state.places,
            wanted[:3],
            state.age,
            elapsed,
            state.radii,
            state.seen_free,
            curvature,
        )
        if result.status < Status.INVALID and self.bypass_left(now):
            self._creep(wanted, curvature)
        elif result.status == Status.PASSED and nominal.ramp(self.filter.config.max_decel):
            result.status, result.reason = Status.LIMITED, "its own limits could slow a stop"
        decision = self._decision(self.result.reason)
        if self.result.point:
            decision.reason += f" [{state.describe(self.result.point)}]"
        if result.status < Status.INVALID:
            decision.warnings = self._monitors.warnings(state.velocity, state.age)
        return decision

    def backup(self) -> Motion:
        return Motion(curvature=self.result.curvature)

    def gentle_stop(
        self, state: PlanarState | None, last: Nominal[Motion] | None, elapsed: float
    ) -> Nominal[Motion]:
        """Along the same path, from the last twist, or from the robot's speed if that is lower."""
        sent = self._top_speed(self._sent)
        if state is None or last is None or not sent > 0.0:
            return Nominal(self.backup())
        speed = min(sent, self._top_speed(Motion(*state.velocity)))
        left = speed - self._config.driving.stop_decel * elapsed
        return Nominal(_scaled(self._sent, left / sent) if left > 0.0 else self.backup())

    def stands(self, state: PlanarState) -> bool:
        errors = Motion(*self.filter.config.errors)
        return self._top_speed(Motion(*state.velocity)) <= self._top_speed(errors) + STANDING

    def note_sent(self, command: Nominal[Motion]) -> None:
        self._sent = sent = command.value
        self.filter.note_sent(sent[:3], sent.curvature if self._steers else None)
        if not command.is_finite:
            self._monitors = AxisMonitors(self.filter.config)

    def reset(self) -> None:
        self._state = self.seen = None
        self.result = PlanarResult(STOP, Status.STALE, nan, curvature=self.result.curvature)
        self.filter.reset()
        self.note_sent(Nominal(UNKNOWN_MOTION))

    def _decision(self, reason: str) -> Decision[Motion]:
        result = self.result
        self._sent = Motion(*result.twist, result.curvature)
        return Decision(self._sent, result.status, reason, result.margin)

    def _creep(self, wanted: Motion, curvature: float | None) -> None:
        """The bypass: the planner's twist at a capped speed, whatever is in the way."""
        share = min(self._config.driving.bypass_speed / (self._top_speed(wanted) or inf), 1.0)
        twist, reason = _scaled(wanted, share)[:3], BYPASSED
        self.filter.note_sent(twist, curvature)
        self.result = PlanarResult(twist, Status.LIMITED, self.result.margin, reason)
        self.result.curvature = wanted.curvature

    def _without_soft_limits(self, nominal: Nominal[Motion], state: PlanarState) -> Motion:
        """A limit that could slow a stop is lifted, so the setpoint must do its work instead."""
        config, wanted = self.filter.config, nominal.value
        if not (ramp := nominal.ramp(config.max_decel)):
            return wanted
        speed, change = state.velocity[0], ramp * config.response_time
        ahead = min(max(wanted.ahead, speed - change), speed + change)
        return Motion(ahead, 0.0, ahead * wanted.curvature, wanted.curvature)

    def _top_speed(self, motion: Motion) -> float:
        return hypot(motion.ahead, motion.left) + abs(motion.turn) * self.filter.shape.radius

    def _take(self, config: PlanarConfig) -> None:
        if config != self.filter.config:
            self.filter, self._monitors = self._continued(config), AxisMonitors(config)

    def _continued(self, config: PlanarConfig) -> PlanarFilter:
        guard = PlanarFilter(config)
        guard.continue_from(self.filter)
        return guard

    def _refuse_a_lost_margin(self, new: PlanarConfig, state: PlanarState) -> None:
        """Twists in flight were proved with the old settings, and may need all of their stop."""
        old, hold = self.filter.config, self.filter.config.horizon
        # A larger min_gap is a new promise, and only brakes more. The old one is what must hold.
        new = replace(new, min_gap=min(new.min_gap, old.min_gap))
        before, after = (
            self._continued(replace(config, state_timeout=60.0))
            .decide(state.velocity, state.places, STOP, state.age + hold, hold, state.radii)
            .margin
            for config in (old, new)
        )
        if after < min(before, 0.0) and not self.stands(state):
            raise ConfigError(
                f"this change would make the margin {after:.2f} m. Try again with more room"
            )


def _scaled(motion: Motion, scale: float) -> Motion:
    return Motion(motion.ahead * scale, motion.left * scale, motion.turn * scale, motion.curvature)


def _for_the_filter(config: PlanarFilterConfig) -> PlanarConfig:
    """The filter is told the age of the speed, so it gets the speed's time-out."""
    return replace(config.planar, state_timeout=config.speed.timeout or config.planar.state_timeout)
