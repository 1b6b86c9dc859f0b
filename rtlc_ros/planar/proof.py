"""Whether a twist may go out in this cycle. docs/planar-proof.md holds the proof."""

from math import atan2, inf
from typing import Final, final

from rtlc_ros.planar.area import Area, Leg
from rtlc_ros.planar.clearance import (
    Cloud,
    Line,
    Pair,
    is_hidden,
    nearer_than,
    nearest,
    nearest_by_face,
)
from rtlc_ros.planar.config import Twist
from rtlc_ros.planar.envelope import STANDS
from rtlc_ros.planar.history import History
from rtlc_ros.planar.inputs import Measurement
from rtlc_ros.planar.leaving import Predicament, at_most, comes_no_nearer, leads_away, line_through
from rtlc_ros.planar.limits import Limits

RESERVE: Final = 1e-4  # m that a command leaves unused. Rounding errors are far smaller
SLACK: Final = 0.02  # m by which the computed margin may fall from one cycle to the next


@final
class Plan:
    """Hold a twist for the horizon, and then send zero. Each point must keep `needed` from it."""

    def __init__(self, twist: Twist, curvature: float, area: Area, needed: float) -> None:
        self.twist, self.curvature, self.area, self.needed = twist, curvature, area, needed
        self.as_told: Area | None = None
        self.lines: list[Line] | None = None


@final
class Proof:
    def __init__(self, limits: Limits, sent: History, measured: Measurement) -> None:
        self.limits, self.measured, self._sent = limits, measured, sent
        self.velocity, self._age = measured.velocity, measured.age
        self.response_time = limits.response_time + self._age
        self._drift = 2 * limits.wobble * self.response_time
        self._along: list[Pair] = []  # the points along which it may drive
        self._stopping = sent.stopping(self.velocity, limits.errors, limits.errors, self._age)
        self._stop = limits.area(self._stopping, limits.errors[2])
        # No point beyond this can be the nearest to the stop.
        self._reach = max(measured.least_range, limits.gap) + 2 * self._extent(self._stop)
        self._cloud: Cloud = measured.cloud_within(self._reach)
        self._nearest = nearest(self._stop, self._cloud, inf, [])
        self.margin = self._nearest.distance - limits.gap if self._nearest else inf

    def review(self, predicament: Predicament) -> None:
        """Notes whether the theorem holds. Only if not may the robot drive along a line."""
        limits = self.limits
        if self.margin >= 0.0:
            predicament.clear()
        elif near := nearest_by_face(limits.footprint, self._cloud, limits.gap):
            if at_most(near[0], limits.footprint, limits.gap_error) < limits.min_gap:
                predicament.is_covered = False
            if not predicament.is_covered and limits.obstacle_speed == 0.0:
                self._along = predicament.allowances(near, limits.gap_error)

    def is_emergency(self) -> bool:
        """The robot is on its way into min_gap even with a full stop."""
        if self._nearest is None:
            return False
        present = self._nearest.measured_from(self.limits.footprint).distance
        return min(present, self.limits.gap) - self._nearest.distance > self._looseness()

    def plan(self, twist: Twist, curvature: float) -> Plan:
        limits = self.limits
        envelope = self._stopping.with_command(twist, curvature, limits.errors, self._acts_for())
        area = limits.area(envelope, limits.errors[2])
        if self._drift > 0.0 and (twist[0] != 0.0 or twist[1] != 0.0):
            # It stops short, so that its errors leave it the room to turn or to back away.
            area = area.with_leg(Leg(self._drift, atan2(twist[1], twist[0]), 0.0))
        needed = limits.gap + RESERVE + limits.obstacle_speed * area.stop_time
        return Plan(twist, curvature, area, needed)

    def in_the_way(self, plan: Plan) -> Pair | None:
        """A pair that forbids the plan. None means that every point allows it: it is proved."""
        likely = self._nearest.measured_from(plan.area) if self._nearest else None
        if likely and likely.distance < plan.needed and not self.excuses(likely, plan):
            return likely
        cloud, lines = self._cloud_for(plan), self._lines(plan)
        likely = nearest(plan.area, cloud, plan.needed, lines)
        if likely is None or not self.excuses(likely, plan):
            return likely
        too_near = nearer_than(plan.area, cloud, plan.needed, lines)
        for pair in sorted(too_near, key=lambda pair: pair.distance):
            if not self.excuses(pair, plan):
                return pair
        return None

    def excuses(self, pair: Pair, plan: Plan) -> bool:
        """This pair is too near to the plan's area, and yet does not forbid it."""
        if is_hidden(self._lines(plan), pair.x, pair.y, pair.radius):
            return True
        return not self._could_hit_it(pair, plan) and self._is_left_behind(pair, plan)

    def _could_hit_it(self, pair: Pair, plan: Plan) -> bool:
        """An obstacle that moves could touch the robot before that stands."""
        limits = self.limits
        return limits.obstacle_speed > 0.0 and pair.distance < plan.needed - limits.min_gap

    def _is_left_behind(self, pair: Pair, plan: Plan) -> bool:
        """Lemma 5, with P8 for a twist that leads clearly away."""
        limits, present = self.limits, pair.measured_from(self.limits.footprint)
        if present.distance >= plan.needed + self._drift + 2 * limits.wobble * self._stop.stop_time:
            return False  # errors alone cannot reach it, so a slower twist will do
        is_leaving = leads_away(plan.twist, present.face, limits.wobble)
        area = self._as_told(plan) if is_leaving else plan.area
        return comes_no_nearer(present, area, limits.gap_error)

    def _lines(self, plan: Plan) -> list[Line]:
        if plan.lines is None:
            plan.lines = [
                line_through(near, self._as_told(plan), plan.area, self.limits.gap_error)
                for near in self._along
            ]
        return plan.lines

    def _as_told(self, plan: Plan) -> Area:
        """The area without the errors of tracking, which alone would trap the robot."""
        if plan.as_told is None:
            (ex, ey, turn_error), none = self.limits.errors, (0.0, 0.0, 0.0)
            doubts = -max(ex, STANDS), -max(ey, STANDS), -max(turn_error, STANDS)
            moving = self._sent.stopping(self.velocity, doubts, none, self._age)
            told = moving.with_command(plan.twist, plan.curvature, none, self._acts_for())
            plan.as_told = self.limits.area(told, 0.0)
        return plan.as_told

    def _cloud_for(self, plan: Plan) -> Cloud:
        if (reach := self._extent(plan.area) + plan.needed) > self._reach:
            self._reach, self._cloud = reach, self.measured.cloud_within(reach)
        return self._cloud

    def _acts_for(self) -> float:
        return self.response_time - self.limits.lag

    def _extent(self, area: Area) -> float:
        return area.way + self.limits.body.radius

    def _looseness(self) -> float:
        """How much nearer this stop may seem to come than the plan that it is part of."""
        limits, way, time = self.limits, self._stop.way, self._stop.stop_time
        errors = limits.gap_error + (limits.wobble + limits.errors[2] * way) * time
        # The area is drawn about the robot's axes, and those have turned since.
        turned = min(abs(self.velocity[2]) * self.response_time, 1.0)
        return 2 * errors + turned * way / 2 + SLACK
