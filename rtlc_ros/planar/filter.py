"""One control cycle of the footprint filter."""

from dataclasses import dataclass
from math import copysign, isclose, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rtlc_ros.core import Status
from rtlc_ros.planar.config import PlanarConfig, Twist
from rtlc_ros.planar.envelope import scaled
from rtlc_ros.planar.history import History
from rtlc_ros.planar.inputs import Fault, Measurement, as_number, as_places, as_twist, is_plausible
from rtlc_ros.planar.leaving import Predicament
from rtlc_ros.planar.limits import Limits
from rtlc_ros.planar.proof import Proof
from rtlc_ros.planar.shape import Floats, Places, Shape
from rtlc_ros.planar.slowing import slowed
from rtlc_ros.planar.steering import Steering
from rtlc_ros.planar.unseen import SeenFree, share_in_sight

STOP = (0.0, 0.0, 0.0)
LONGEST_PAUSE = 1e12  # s
UNSEEN = "slowing for space that no sensor sees"


@dataclass(slots=True)
class PlanarResult:
    """The twist to send, and why."""

    twist: Twist
    status: Status
    margin: float  # m; the least distance - min_gap if zero is sent from now on. NaN if unknown
    reason: str = ""  # empty when the nominal passed
    point: tuple[float, float] | None = None  # the one that limits
    curvature: float = 0.0  # 1/m; what a car must steer, also while it brakes


class StoppingArea(NamedTuple):
    growth: Floats  # m beyond `Shape.standing`, for each piece and direction


class PlanarFilter:
    """Returns a twist near the planner's that keeps the footprint min_gap from every point.

    The filter remembers what it returned, so use one filter for one robot, and send every result.
    """

    def __init__(self, config: PlanarConfig) -> None:
        self.config, self.shape = config, Shape(config)
        self._limits = Limits(config, self.shape.body)
        self._steering = Steering(config, self.shape) if config.avoid == "steer" else None
        self._proof: Proof | None = None
        self.reset()

    def __reduce__(self) -> tuple[object, ...]:
        """For `copy` and `pickle`, which cannot take the compiled geometry. It is made anew."""
        anew = ("shape", "_limits", "_steering", "_proof")
        return type(self), (self.config,), {k: v for k, v in vars(self).items() if k not in anew}

    def reset(self) -> None:
        """Forget the twists sent, as when something else has been driving the robot."""
        self._sent = History(self.config)
        self._last: tuple[Twist, float] | None = None
        self._predicament = Predicament()

    def continue_from(self, previous: "PlanarFilter") -> None:
        """Take over from a filter with other settings, with its twists still in flight."""
        self._sent.continue_from(previous._sent)
        self._last, self._predicament.floor = previous._last, previous._predicament.floor
        self._predicament.is_covered = previous._predicament.is_covered

    def note_sent(self, twist: Twist, curvature: float | None = None) -> None:
        """The robot got `twist` in place of the last result. NaN stands for an unknown one."""
        twist, curvature = as_twist(twist), None if curvature is None else as_number(curvature)
        if not is_plausible(twist, curvature):
            # The predicament stays, or noise could win a little room after each pause.
            self._sent, self._last = History(self.config), None
        elif (sent := self._drivable(twist, curvature)) != self._last:
            self._predicament.is_covered &= sent == self._stop_steering(sent[1])
            self._last = sent

    def stopping_area(self) -> StoppingArea | None:
        """Of the last result."""
        if not (self._proof and self._last):
            return None
        area, pieces = self._proof.plan(*self._last).area, self.shape.body.pieces
        return StoppingArea(np.array([[area.growth(p, face) for face in p.faces] for p in pieces]))

    def step(
        self,
        velocity: ArrayLike,
        points: ArrayLike,
        nominal: ArrayLike,
        age: float = 0.0,
        elapsed: float | None = None,
    ) -> PlanarResult:
        """Filter `nominal`, given a velocity and N × 2 points measured `age` seconds ago.

        `elapsed` is the time since the previous step, if that was not one period. No input makes
        this raise: when in doubt the result is zero, with the reason.
        """
        return self.decide(velocity, as_places(points), nominal, age, elapsed)

    def decide(
        self,
        velocity: ArrayLike,
        places: Places,
        nominal: ArrayLike,
        age: float,
        elapsed: float | None,
        radii: Floats | None = None,
        seen: SeenFree | None = None,
        curvature: float | None = None,
    ) -> PlanarResult:
        """`step` for the node, which also knows each point's own error and what is in sight."""
        wanted, curvature = as_twist(nominal), None if curvature is None else as_number(curvature)
        self._proof, measured = None, Measurement(as_twist(velocity), places, radii, as_number(age))
        fault = self._advance(elapsed) or measured.fault(self.config.state_timeout)
        if not fault and not is_plausible(wanted, curvature):
            fault = Status.INVALID, "the nominal is not three numbers, or is NaN or out of range"
        if fault:
            result = PlanarResult(STOP, fault[0], nan, fault[1], None, self._curvature)
        else:
            self._proof = Proof(self._limits, self._sent, measured)
            result = self._choose(self._proof, wanted, curvature, seen)
        self._last = result.twist, result.curvature
        return result

    def _advance(self, elapsed: float | None) -> Fault | None:
        """Records the last result. If its time is unknown, all before it may still act."""
        elapsed = self.config.period if elapsed is None else as_number(elapsed)
        is_known = 0.0 <= elapsed < LONGEST_PAUSE
        if self._last:
            self._sent.record(*self._last, elapsed if is_known else 0.0)
        return None if is_known else (Status.INVALID, "elapsed is NaN or out of range")

    def _choose(
        self, proof: Proof, nominal: Twist, curvature: float | None, seen: SeenFree | None
    ) -> PlanarResult:
        proof.review(self._predicament)
        wanted, bend = self._drivable(nominal, curvature)
        result = self._limited(proof, wanted, bend, seen, self._steering)
        if result.point and not any(result.twist):
            result.twist, result.curvature = self._stop_steering(bend)
            if proof.is_emergency():
                result.status = Status.INFEASIBLE
                result.reason = "even a full stop may not keep min_gap"
                return result
        if result.twist == nominal and curvature in (None, result.curvature):
            return PlanarResult(nominal, Status.PASSED, proof.margin, curvature=result.curvature)
        return result

    def _limited(
        self,
        proof: Proof,
        wanted: Twist,
        curvature: float,
        seen: SeenFree | None,
        steering: Steering | None = None,
    ) -> PlanarResult:
        """A twist that is in sight, and proved or zero."""
        twist, reason, point = wanted, "the base cannot move so", None
        if seen and (share := share_in_sight(self.config, self.shape, twist, seen)) < 1.0:
            twist, reason = scaled(twist, share), UNSEEN
        plan = proof.plan(twist, curvature)
        blocker = proof.in_the_way(plan)
        if steering and (obstacle := blocker or steering.soon_in_the_way(proof, plan)):
            result = self._steered(proof, wanted, seen, steering)
            if result:
                result.reason, result.point = "steering clear", (obstacle.x, obstacle.y)
                return result
        if blocker:
            twist, blocker = slowed(proof, plan, blocker)
            reason, point = "keeping min_gap", (blocker.x, blocker.y)
        return PlanarResult(twist, Status.LIMITED, proof.margin, reason, point, curvature)

    def _steered(
        self, proof: Proof, wanted: Twist, seen: SeenFree | None, steering: Steering
    ) -> PlanarResult | None:
        if (proposal := steering.propose(proof, wanted)) is None:
            return None
        result = self._limited(proof, *self._drivable(proposal, None), seen)
        return result if steering.is_aside(result.twist, wanted) else None

    def _stop_steering(self, curvature: float) -> tuple[Twist, float]:
        """A stop that needs no proof. A car may straighten its wheels, or it could never leave."""
        least, most = sorted((0.0, self._curvature))
        return STOP, min(max(curvature, least), most)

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
            curvature = copysign(1.0 / config.min_turn_radius, curvature)
        if not isclose(turn, ahead * curvature, rel_tol=1e-6):
            turn = ahead * curvature
        return (ahead, 0.0, turn), curvature
