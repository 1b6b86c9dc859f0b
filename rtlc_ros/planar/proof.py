"""Whether a twist may go out in this cycle. docs/planar.md holds the proof."""

from dataclasses import dataclass
from functools import cached_property
from math import hypot, inf

import numpy as np

from rtlc_ros.core.search import largest_admissible
from rtlc_ros.planar.area import Area, Sweeper
from rtlc_ros.planar.clearance import ROUNDING, Flags, Pairs
from rtlc_ros.planar.config import PlanarConfig, Twist
from rtlc_ros.planar.envelope import Envelope, Setpoints, with_setpoint
from rtlc_ros.planar.shape import Floats, Shape

RESERVE = 1e-4  # m that a command leaves unused. Rounding errors are far smaller
FINEST = 0.002  # m/s, the resolution of a limited twist
AWAY = 0.3  # the share of its speed with which a robot that tracks badly must move away
NO_ERRORS = (0.0, 0.0, 0.0)


def scaled(twist: Twist, scale: float) -> Twist:
    return twist[0] * scale, twist[1] * scale, twist[2] * scale


@dataclass
class Proof:
    """The plan for a twist is: hold it for the horizon, and then send zero."""

    config: PlanarConfig
    shape: Shape
    sweeper: Sweeper
    sent: Setpoints
    velocity: Twist
    age: float
    lines: Floats | None = None  # where the robot is already too near, and may drive along
    is_covered: bool = False  # the theorem holds so far, so nothing may be given away

    def __post_init__(self) -> None:
        config = self.config
        self.gap = config.min_gap + config.gap_error
        self._stopping = self.sent.stopping(self.velocity, self.age, config.errors, doubt=1.0)
        self.stop = self.sweeper.area(self._stopping, config.turn_error)

    def area(self, twist: Twist, curvature: float) -> Area:
        config = self.config
        envelope = with_setpoint(self._stopping, twist, curvature, self._acts_for, config.errors)
        return self.sweeper.area(envelope, config.turn_error)

    def needed(self, area: Area) -> float:
        """The distance that each point must keep from the area."""
        return self.gap + RESERVE + self.config.obstacle_speed * area.stop_time

    def top_speed(self, twist: Twist) -> float:
        """Of the fastest point of the footprint."""
        return hypot(twist[0], twist[1]) + abs(twist[2]) * self.shape.radius

    def in_the_way(
        self, pairs: Pairs, twist: Twist, curvature: float, area: Area | None = None
    ) -> tuple[Pairs, float]:
        """(The pairs that forbid the twist, the least distance to spare, negative if any do)."""
        area = area or self.area(twist, curvature)
        spare = pairs.distances(area.growth) - self.needed(area)
        least = float(spare.min(initial=inf))
        too_near = ~(spare >= 0.0)
        pairs = pairs.where(too_near)
        if len(pairs) and (excused := self._excused(pairs, twist, curvature, area)).any():
            least = float(spare[too_near][~excused].min(initial=spare[~too_near].min(initial=1.0)))
            pairs = pairs.where(~excused)
        return pairs, least

    def largest_scale(self, blockers: Pairs, lacking: float, twist: Twist, turn: float) -> float:
        """Of a twist that `blockers` forbid. A smaller area needs no test of the other pairs."""
        resolution = min(FINEST / max(self.top_speed(twist), ROUNDING), 0.5)
        at_rest = self.in_the_way(blockers, scaled(twist, resolution), turn)[1]
        if at_rest < 0.0:
            return 0.0

        def spare(scale: float, _: None) -> float:
            if scale == 1.0:
                return lacking
            return self.in_the_way(blockers, scaled(twist, scale), turn)[1]

        # The area only starts to grow near the present speed, so that is the first guess.
        present = min(self.top_speed(self.velocity) / self.top_speed(twist), 0.9)
        guess = max(present, 0.5 * at_rest / (at_rest - lacking))
        slope = (at_rest - lacking) / (1.0 - min(present, 0.7))
        return largest_admissible(spare, None, resolution, 1.0, guess, slope, 4 * resolution)

    @property
    def _acts_for(self) -> float:
        return self.age + self.config.actuator_delay + self.config.horizon

    @cached_property
    def _stopping_exactly(self) -> Envelope:
        return self.sent.stopping(self.velocity, self.age, self.config.errors, doubt=-1.0)

    def _excused(self, pairs: Pairs, twist: Twist, curvature: float, area: Area) -> Flags:
        """Lemma 5: a point that is too near does not forbid a twist that comes no nearer."""
        config, present = self.config, pairs.distances()
        (speed_error, _, turn_error), growth = config.errors, area.growth
        wobble = speed_error + turn_error * self.shape.radius
        reachable = self.needed(area) + 2 * wobble * (self._acts_for + config.actuator_lag + 0.1)
        if self.lines is None and not present.min() < reachable:
            return np.zeros(len(pairs), bool)
        if wobble:  # its errors alone would trap it, so judge what it is told to do
            exact = with_setpoint(
                self._stopping_exactly, twist, curvature, self._acts_for, NO_ERRORS
            )
            growth = self.sweeper.area(exact, 0.0).growth
        excused: Flags = (present < reachable) & (pairs.distances(growth) >= present - ROUNDING)
        if wobble and self.is_covered and (speed := hypot(twist[0], twist[1])):
            toward = self.shape.directions[pairs.nearest_sides()] @ np.array(twist[:2])
            excused &= toward <= -AWAY * speed
        if config.obstacle_speed:
            return excused & (present >= self.needed(area) - config.min_gap)
        if self.lines is not None:
            excused |= pairs.distances(growth + self.lines) >= 0.0
        return excused
