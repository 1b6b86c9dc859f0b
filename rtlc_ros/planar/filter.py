"""One control cycle of the footprint filter."""

from dataclasses import dataclass
from math import hypot, inf, nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.planar.area import Area, Sweeper
from rtlc_ros.planar.clearance import Pairs
from rtlc_ros.planar.config import PlanarConfig, Twist
from rtlc_ros.planar.envelope import Setpoints
from rtlc_ros.planar.proof import Proof, scaled
from rtlc_ros.planar.shape import Floats, Places, Shape
from rtlc_ros.planar.steering import Steering
from rtlc_ros.planar.unseen import SeenFree, share_in_sight

STOP = (0.0, 0.0, 0.0)
MAX_SPEED = 1000.0  # m/s and rad/s; beyond this a number is a fault
MAX_POINTS = 200_000
LONGEST_PAUSE = 1e12  # s
UNSEEN = "slowing for space that no sensor sees"
SLACK = 0.02  # m by which the computed margin may fall from one cycle to the next


@dataclass(slots=True)
class PlanarResult:
    """The twist to send, and why."""

    twist: Twist
    status: Status
    margin: float  # m; the least distance - min_gap if zero is sent from now on. NaN if unknown
    reason: str = ""  # empty when the nominal passed
    point: tuple[float, float] | None = None  # the one that limits
    curvature: float = 0.0  # 1/m; what a car must steer, also while it brakes


class PlanarFilter:
    """Returns a twist near the planner's that keeps the footprint min_gap from every point.

    The filter remembers what it returned, so use one filter for one robot, and send every result.
    """

    def __init__(self, config: PlanarConfig) -> None:
        self.config, self.shape = config, Shape(config)
        self._sweeper = Sweeper(config, self.shape)
        self._steering = Steering(config, self.shape) if config.avoid == "steer" else None
        self._proof: Proof | None = None
        self.reset()

    def reset(self) -> None:
        """Forget the twists sent, as when something else has been driving the robot."""
        self._sent = Setpoints(self.config)
        self._last: tuple[Twist, float] | None = None
        self._is_covered = False
        self._floor: float | None = None  # the least distance when it was found too near

    def continue_from(self, previous: "PlanarFilter") -> None:
        """Take over from a filter with other settings, with its twists still in flight."""
        for duration, twist, curvature in reversed(previous._sent.held):
            self._sent.record(twist, curvature, duration)
        self._last, self._floor = previous._last, previous._floor

    def note_sent(self, twist: Twist, curvature: float | None = None) -> None:
        """The robot got `twist` in place of the last result."""
        if sum(map(abs, twist)) <= MAX_SPEED:
            self._last, self._is_covered = self._drivable(twist, curvature), False
        else:
            self.reset()

    def stopping_area(self) -> Area | None:
        """Of the last result."""
        return self._proof.area(*self._last) if self._proof and self._last else None

    def step(
        self,
        velocity: ArrayLike,
        points: ArrayLike,
        nominal: ArrayLike,
        age: float = 0.0,
        elapsed: float | None = None,
    ) -> PlanarResult:
        """Filter `nominal`, given a velocity and N × 2 points measured `age` seconds ago.

        `elapsed` is the time since the previous step, if that was not one period. No number makes
        this raise: when in doubt the result is zero, with the reason.
        """
        twists = _twist("velocity", velocity), _twist("nominal", nominal)
        return self.decide(twists[0], _places(points), twists[1], age, elapsed)

    def decide(
        self,
        velocity: Twist,
        places: Places,
        nominal: Twist,
        age: float,
        elapsed: float | None,
        radii: Floats | None = None,
        seen: SeenFree | None = None,
        curvature: float | None = None,
    ) -> PlanarResult:
        """`step` for the node, which also knows each point's own error and what is in sight."""
        elapsed, self._proof = self.config.period if elapsed is None else elapsed, None
        if not 0.0 <= elapsed < LONGEST_PAUSE:
            self.reset()
            return self._stop(Status.INVALID, nan, "elapsed is NaN or out of range")
        if self._last:
            self._sent.record(*self._last, float(elapsed))
        ranges = np.abs(places) if radii is None else np.abs(places) - radii
        if fault := self._fault(velocity, ranges, nominal, age):
            return self._stop(fault[0], nan, fault[1])

        proof = Proof(self.config, self.shape, self._sweeper, self._sent, velocity, float(age))
        self._proof, (wanted, bend) = proof, self._drivable(nominal, curvature)
        area = proof.area(wanted, bend)
        # Further points are neither in the way of any twist that is tried, nor the nearest.
        reach = 2 * area.way if self._steering else area.way
        nearest = float(ranges.min(initial=inf)) + proof.stop.way + self.shape.radius
        near = ranges <= max(reach + proof.needed(area), nearest) + self.shape.radius
        near &= ranges < inf
        pairs = Pairs.of(self.shape, places[near], None if radii is None else radii[near])
        margin, is_emergency = self._review(proof, pairs)

        result = PlanarResult(wanted, Status.LIMITED, margin, "the base cannot move so", None, bend)
        blockers, lacking = proof.in_the_way(pairs, wanted, bend, area)
        if len(blockers) and (any(wanted) or is_emergency or bend != self._curvature):
            worst = blockers.places[blockers.distances(area.growth).argmin()]
            result.point, result.reason = (float(worst.real), float(worst.imag)), "keeping min_gap"
            result.twist = scaled(wanted, proof.largest_scale(blockers, lacking, wanted, bend))
            if self._steering:
                self._steer(self._steering, proof, places, radii, pairs, result, wanted)
            if not any(result.twist):
                result.twist, result.curvature = STOP, self._curvature
                if is_emergency:
                    result.status = Status.INFEASIBLE
                    result.reason = "even a full stop may not keep min_gap"
        if seen:
            top_speed = proof.top_speed(result.twist)
            share = share_in_sight(self.config, self.shape, result.twist, top_speed, seen)
            if share < 1.0:
                result.twist, result.reason = scaled(result.twist, share), UNSEEN
        is_as_planned = result.twist == nominal and curvature in (None, result.curvature)
        if is_as_planned and result.status == Status.LIMITED:
            result.twist, result.status, result.reason = nominal, Status.PASSED, ""
            result.point = None
        self._last = result.twist, result.curvature
        return result

    def _fault(
        self, velocity: Twist, ranges: Floats, nominal: Twist, age: float
    ) -> tuple[Status, str] | None:
        if not age >= 0.0:
            return Status.INVALID, "the age of the state is negative or NaN"
        if age > self.config.state_timeout:
            return Status.STALE, "the state is older than state_timeout"
        for name, twist in (("velocity", velocity), ("nominal", nominal)):
            if not sum(map(abs, twist)) <= MAX_SPEED:
                return Status.INVALID, f"the {name} is NaN or out of range"
        if len(ranges) > MAX_POINTS:
            return Status.INVALID, f"there are more than the limit of {MAX_POINTS} points"
        return (Status.INVALID, "a point is NaN") if np.isnan(ranges).any() else None

    def _review(self, proof: Proof, pairs: Pairs) -> tuple[float, bool]:
        """(The margin of stopping now, whether it is on its way into min_gap all the same)."""
        config, distances = self.config, pairs.distances(proof.stop.growth)
        margin = float(distances.min(initial=inf)) - proof.gap
        if margin >= 0.0:
            self._is_covered, self._floor, proof.is_covered = True, None, True
            return margin, False
        near = pairs.where(distances < proof.gap)
        present, doubt = near.distances(), 2 * config.gap_error + SLACK
        if (
            self.shape.distances(near.places) + near.radii
        ).min() + config.gap_error < 0.99 * config.min_gap:
            self._is_covered = False
        if not self._is_covered and present.min() < proof.gap:
            self._floor = max(present.min(), 0.0) if self._floor is None else self._floor
            proof.lines = near.lines(proof.gap, self._floor, len(self.shape.standing))
        proof.is_covered = self._is_covered
        lost = np.minimum(present, proof.gap) - distances[distances < proof.gap]
        return margin, bool(lost.max() > doubt)

    def _steer(
        self,
        steering: Steering,
        proof: Proof,
        places: Places,
        radii: Floats | None,
        pairs: Pairs,
        result: PlanarResult,
        wanted: Twist,
    ) -> None:
        twist, bend = self._drivable(steering.propose(proof, pairs.places, wanted), None)
        area = proof.area(twist, bend)
        ranges = np.abs(places) if radii is None else np.abs(places) - radii
        near = ranges <= area.way + proof.needed(area) + self.shape.radius
        pairs = Pairs.of(self.shape, places[near], None if radii is None else radii[near])
        blockers, lacking = proof.in_the_way(pairs, twist, bend, area)
        if len(blockers):
            twist = scaled(twist, proof.largest_scale(blockers, lacking, twist, bend))
        if self._is_better(twist, result.twist, wanted):
            result.twist, result.curvature, result.reason = twist, bend, "steering clear"

    def _is_better(self, steered: Twist, slowed: Twist, wanted: Twist) -> bool:
        """It is nearer to what was wanted, or it gets the robot on where slowing would not."""
        ours, slow, goal = (
            np.array(twist) * (1, 1, self.shape.radius) for twist in (steered, slowed, wanted)
        )
        if not goal @ ours > 0.0:
            return False
        aside = hypot(*np.cross(ours, goal)) > 0.1 * hypot(*goal) * hypot(*ours)
        return aside or hypot(*(ours - goal)) < hypot(*(slow - goal))

    @property
    def _curvature(self) -> float:
        return self._last[1] if self._last else 0.0

    def _drivable(self, twist: Twist, curvature: float | None) -> tuple[Twist, float]:
        """The twist without what the base cannot do, and a car's curvature."""
        config, (ahead, _, turn) = self.config, twist
        if config.base == "holonomic":
            return twist, 0.0
        if config.base == "differential":
            return (ahead, 0.0, turn), 0.0
        if curvature is None:
            curvature = turn / ahead if ahead else self._curvature
        if abs(curvature) * config.min_turn_radius > 1.0 + 1e-6:
            curvature = (1.0 if curvature > 0 else -1.0) / config.min_turn_radius
            turn = ahead * curvature
        return (ahead, 0.0, turn if ahead else 0.0), curvature

    def _stop(self, status: Status, margin: float, reason: str) -> PlanarResult:
        self._last = STOP, self._curvature
        return PlanarResult(STOP, status, margin, reason, None, self._curvature)


def _twist(name: str, values: Any) -> Twist:
    try:
        ahead, left, turn = map(float, values)
    except OverflowError:
        return nan, nan, nan
    except (TypeError, ValueError):
        raise ConfigError(f"{name} must be three numbers: vx, vy and the turn rate") from None
    return ahead, left, turn


def _places(points: ArrayLike) -> Places:
    try:
        array = np.ascontiguousarray(points, dtype=float)
    except OverflowError:
        return np.array([complex(nan, nan)])
    except (TypeError, ValueError):
        array = np.zeros(1)
    if array.size and array.shape[1:] != (2,):
        raise ConfigError("points must be an N × 2 array of x and y, in the robot's frame")
    return array.reshape(-1, 2).view(complex).ravel()
