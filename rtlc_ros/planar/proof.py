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
    shares: Floats  # of the area's growth, that each would allow
    growths: Floats  # m; that growth, toward each


class Proof:
    """The plan for a twist is: hold it for the horizon, and then send zero."""

    def __init__(
        self, config: PlanarConfig, sweeper: Sweeper, sent: Setpoints, measured: Measurement
    ) -> None:
        self._config, self._sweeper, self._sent, self._measured = config, sweeper, sent, measured
        self.shape, self.velocity, self.age = sweeper.shape, measured.velocity, measured.age
        self.gap = config.min_gap + config.gap_error
        self.response_time = config.response_time + self.age
        self._acts_for = self.age + config.actuator_delay + config.horizon
        self._wobble = config.speed_error + config.turn_error * self.shape.radius
        self._drift = 2 * self._wobble * self.response_time
        self._lines: Floats | None = None
        self._latest: tuple[tuple[Twist, float], Area] | None = None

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
        if not self._latest or self._latest[0] != (twist, curvature):
            self._latest = (twist, curvature), self._area(twist, curvature)
        return self._latest[1]

    def _area(self, twist: Twist, curvature: float) -> Area:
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
        pairs = pairs.where(blocks)
        return Blockers(pairs, *pairs.shares(area.growth, needed))

    def least_spare(self, pairs: Pairs, twist: Twist, curvature: float) -> float:
        """Negative if one of these pairs forbids the twist."""
        return float(self._spare(pairs, twist, curvature, self.area(twist, curvature)).min())

    def braking_time(self, twist: Twist) -> float:
        return max(abs(v) / decel for v, decel in zip(twist, self._config.decels, strict=True))

    def places_within(self, reach: float) -> Places:
        return self._measured.places[self._measured.ranges <= reach]

    def _looseness(self) -> float:
        """How much nearer this stop may seem to come than the plan that it is part of."""
        config, (_, way, time) = self._config, self._stop
        errors = config.gap_error + (self._wobble + config.turn_error * way) * time
        # The area is drawn about the robot's axes, and those have turned since.
        turned = min(abs(self.velocity[2]) * self.response_time, 1.0)
        return 2 * errors + turned * way / 2 + SLACK

    def _gather(self, reach: float) -> None:
        measured, self._reach = self._measured, reach
        near = measured.ranges <= min(reach, measured.FURTHEST)
        self._pairs = Pairs.of(self.shape, measured.places[near], measured.radii[near])
        self._from_stop = self._pairs.distances_below(self._stop.growth, self.gap, True)

    def _needed(self, area: Area) -> float:
        """The distance that each point must keep from the area."""
        return self.gap + RESERVE + self._config.obstacle_speed * area.stop_time

    def _spare(self, pairs: Pairs, twist: Twist, curvature: float, area: Area) -> Floats:
        """For each pair: negative if it forbids the twist."""
        needed = self._needed(area)
        spare = pairs.distances_below(area.growth, needed) - needed
        # Unless it may drive along a line, only a point that is too near already is excused.
        limit = needed + self._drift if self._lines is None else inf
        if self.margin + self.gap < limit and len(index := np.flatnonzero(spare < 0.0)):
            excused = self._excused(pairs.where(index), spare[index], twist, curvature)
            spare[index[excused]] = self.gap + RESERVE
        return spare

    def _excused(self, pairs: Pairs, spare: Floats, twist: Twist, curvature: float) -> Flags:
        """Which of the pairs that are too near to the area do not forbid the twist."""
        config, area = self._config, self.area(twist, curvature)
        needed, excused = self._needed(area), np.zeros(len(pairs), bool)
        if self._lines is not None and not config.obstacle_speed:
            growth = self._as_told(twist, curvature) + self._lines
            excused = (pairs.distances_below(growth, 0.0) >= 0.0) & (spare > -needed)
        # It must still stand before a point that moves can touch it.
        index = np.flatnonzero(
            ~excused & (spare >= (-config.min_gap if config.obstacle_speed else -inf))
        )
        index = index[pairs.where(index).present < needed + self._drift]
        if self._wobble and len(index):
            index = index[outruns_its_errors(pairs.where(index), twist, self._wobble)]
        if len(index):
            growth = self._as_told(twist, curvature)
            excused[index] = comes_no_nearer(pairs.where(index), growth, config.gap_error)
        return excused

    def _as_told(self, twist: Twist, curvature: float) -> Floats:
        """The growth by what the robot is told to do. Its errors alone would trap it."""
        if not self._wobble:
            return self.area(twist, curvature).growth
        told = with_setpoint(self._surely_moving, twist, curvature, self._acts_for, NO_ERRORS)
        return self._sweeper.area(told, 0.0).growth

    @cached_property
    def _surely_moving(self) -> Envelope:
        return self._sent.stopping(self.velocity, self.age, self._config.errors, doubt=-1.0)
