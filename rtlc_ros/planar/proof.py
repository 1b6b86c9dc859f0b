"""Whether a twist may go out in this cycle. docs/planar-proof.md holds the proof."""

from functools import cached_property
from math import hypot, inf
from typing import NamedTuple

import numpy as np

from rtlc_ros.planar.area import Area, Sweeper
from rtlc_ros.planar.clearance import Pairs
from rtlc_ros.planar.config import PlanarConfig, Twist
from rtlc_ros.planar.envelope import Envelope, Setpoints, with_setpoint
from rtlc_ros.planar.inputs import Measurement
from rtlc_ros.planar.leaving import Predicament, comes_no_nearer, outruns_its_errors
from rtlc_ros.planar.shape import Flags, Floats, Places

RESERVE = 1e-4  # m that a command leaves unused. Rounding errors are far smaller
SLACK = 0.02  # m by which the computed margin may fall from one cycle to the next
NO_ERRORS = (0.0, 0.0, 0.0)


def scaled(twist: Twist, scale: float) -> Twist:
    return twist[0] * scale, twist[1] * scale, twist[2] * scale


class Blockers(NamedTuple):
    """The pairs that forbid a twist."""

    pairs: Pairs
    urgency: Floats  # lowest for those that a growing twist is likely to meet first
    spare: float  # m; the least distance to spare, which is negative


class Proof:
    """The plan for a twist is: hold it for the horizon, and then send zero."""

    def __init__(
        self, config: PlanarConfig, sweeper: Sweeper, sent: Setpoints, measured: Measurement
    ) -> None:
        self._config, self._sweeper, self._sent, self._measured = config, sweeper, sent, measured
        self.shape, self.velocity, self.age = sweeper.shape, measured.velocity, measured.age
        self.gap = config.min_gap + config.gap_error
        self._acts_for = self.age + config.actuator_delay + config.horizon
        self._wobble = config.speed_error + config.turn_error * self.shape.radius
        self._drift = 2 * self._wobble * (self._acts_for + config.actuator_lag)
        self._lines: Floats | None = None

        self._stopping = sent.stopping(self.velocity, self.age, config.errors, doubt=1.0)
        self._stop = sweeper.area(self._stopping, config.turn_error)
        # No point beyond this can be the nearest to the stop.
        nearest = float(measured.ranges.min(initial=inf))
        self._gather(max(nearest, self.gap) + 2 * (self._stop.way + self.shape.radius))
        self.margin = float(self._from_stop.min(initial=inf)) - self.gap

    def review(self, predicament: Predicament) -> bool:
        """Updates it. True if the robot is on its way into min_gap even with a full stop."""
        if self.margin >= 0.0:
            predicament.clear()
            return False
        is_near = self._from_stop < self.gap
        near = self._pairs.where(is_near)
        self._lines = predicament.lines(self._config, near)
        lost = np.minimum(near.present, self.gap) - self._from_stop[is_near]
        return bool(lost.max() > self._looseness())

    def area(self, twist: Twist, curvature: float) -> Area:
        config = self._config
        envelope = with_setpoint(self._stopping, twist, curvature, self._acts_for, config.errors)
        area = self._sweeper.area(envelope, config.turn_error)
        if self._drift and (speed := hypot(twist[0], twist[1])):
            # It stops short, so that its errors leave it the room to turn or to back away.
            toward = np.maximum(self.shape.directions @ (twist[0] / speed, twist[1] / speed), 0.0)
            return Area(area.growth + self._drift * toward, area.way + self._drift, area.stop_time)
        return area

    def in_the_way(self, twist: Twist, curvature: float) -> Blockers | None:
        """Tests every point. None means that the twist is proved."""
        area = self.area(twist, curvature)
        needed = self._needed(area)
        if (reach := area.way + needed + self.shape.radius) > self._reach:
            self._gather(reach)
        # A point is no nearer to this area than to the stop, less the most that it is larger.
        in_doubt = self._from_stop < needed + (area.growth - self._stop.growth).max()
        if not in_doubt.any():
            return None
        pairs = self._pairs.where(in_doubt)
        spare = self._spare(pairs, twist, curvature, area)
        if not (blocks := spare < 0.0).any():
            return None
        room = self._from_stop[in_doubt][blocks] - self.gap
        return Blockers(pairs.where(blocks), room / (abs(room) - spare[blocks]), float(spare.min()))

    def least_spare(self, pairs: Pairs, twist: Twist, curvature: float) -> float:
        """Negative if one of these pairs forbids the twist."""
        return float(self._spare(pairs, twist, curvature, self.area(twist, curvature)).min())

    def places_within(self, reach: float) -> Places:
        return self._measured.places[self._measured.ranges <= reach]

    def _looseness(self) -> float:
        """How much nearer this stop may seem to come than the plan that it is part of."""
        config, (_, way, time) = self._config, self._stop
        errors = config.gap_error + (self._wobble + config.turn_error * way) * time
        # The area is drawn about the robot's axes, and those have turned since.
        turned = min(abs(self.velocity[2]) * (self.age + config.response_time), 1.0)
        return 2 * errors + turned * way / 2 + SLACK

    def _gather(self, reach: float) -> None:
        measured, self._reach = self._measured, reach
        near = measured.ranges <= min(reach, measured.FURTHEST)
        self._pairs = Pairs.of(self.shape, measured.places[near], measured.radii[near])
        self._from_stop = self._pairs.distances(self._stop.growth)

    def _needed(self, area: Area) -> float:
        """The distance that each point must keep from the area."""
        return self.gap + RESERVE + self._config.obstacle_speed * area.stop_time

    def _spare(self, pairs: Pairs, twist: Twist, curvature: float, area: Area) -> Floats:
        """For each pair: negative if it forbids the twist."""
        distances, needed = pairs.distances(area.growth), self._needed(area)
        spare = distances - needed
        doubtful = spare < 0.0
        if self._lines is None:  # then only a point that is too near already can be excused
            doubtful &= pairs.present < needed + self._drift
        if doubtful.any():
            excused = self._excused(
                pairs.where(doubtful), distances[doubtful], twist, curvature, area
            )
            spare[np.flatnonzero(doubtful)[excused]] = self.gap + RESERVE
        return spare

    def _excused(
        self, pairs: Pairs, distances: Floats, twist: Twist, curvature: float, area: Area
    ) -> Flags:
        """Which of the pairs that are too near to the area do not forbid the twist."""
        config, needed = self._config, self._needed(area)
        growth = self._without_errors(twist, curvature) if self._wobble else area.growth
        excused = comes_no_nearer(pairs, growth, config.gap_error)
        if self._wobble:
            excused &= pairs.present < needed + self._drift
            excused &= outruns_its_errors(pairs, twist, self._wobble)
        if config.obstacle_speed:  # it must still stand before the point can touch it
            return excused & (distances >= needed - config.min_gap)
        if self._lines is not None:
            excused |= (pairs.distances(growth + self._lines) >= 0.0) & (distances > 0.0)
        return excused

    def _without_errors(self, twist: Twist, curvature: float) -> Floats:
        """The growth by what the robot is told to do. Its errors alone would trap it."""
        told = with_setpoint(self._surely_moving, twist, curvature, self._acts_for, NO_ERRORS)
        return self._sweeper.area(told, 0.0).growth

    @cached_property
    def _surely_moving(self) -> Envelope:
        return self._sent.stopping(self.velocity, self.age, self._config.errors, doubt=-1.0)
