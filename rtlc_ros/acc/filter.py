"""The cruise filter as users call it. It is never compiled, so it can be subclassed and patched."""

from collections.abc import Iterable
from itertools import islice
from math import inf, nan

from rtlc_ros.acc.accel_filter import AccelFilter
from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.copying import allow_copies
from rtlc_ros.acc.qp import Solver, solver_of
from rtlc_ros.acc.result import AccResult
from rtlc_ros.acc.state import Vehicle

__all__ = ["AccFilter", "AccResult"]

MAX_OTHERS = 1000

allow_copies()


class AccFilter:
    """Returns the command nearest to the planner's that keeps gap >= min_gap at every instant.

    The filter remembers what it returned, so use one filter for one vehicle, and send every result.
    """

    def __init__(self, config: AccConfig | None = None) -> None:
        self.config = config = config or AccConfig()
        self._filter = AccelFilter(config, self._solver())

    def step(
        self,
        speed: float,
        gap: float,
        lead_speed: float,
        nominal: float,
        age: float = 0.0,
        elapsed: float | None = None,
        others: Iterable[Iterable[float]] | None = None,
    ) -> AccResult:
        """Filter `nominal`, given a state measured `age` seconds ago.

        `elapsed` is the time since the previous step, if that was not one period. `others` are
        further vehicles ahead, each as (gap, speed). No number makes this raise: when in doubt the
        result is full braking, with the reason.
        """
        try:  # float32 would round too coarsely
            speed, gap, nominal, age = float(speed), float(gap), float(nominal), float(age)
            lead_speed = float(lead_speed) if gap < inf else 0.0
            elapsed = self.config.period if elapsed is None else float(elapsed)
            vehicles = () if others is None else _vehicles(others)
        except TypeError:
            numbers = speed, gap, lead_speed, nominal, age
            if not any(number is None for number in numbers):
                raise
            speed, gap, lead_speed, nominal, age = (nan if n is None else n for n in numbers)
            return AccFilter.step(self, speed, gap, lead_speed, nominal, age, elapsed, others)
        except OverflowError:
            return self._refuse("an input is too large")
        except _BadOthers as error:
            return self._refuse(str(error))
        return self._filter.step(speed, gap, lead_speed, nominal, age, elapsed, vehicles)

    def reset(self) -> None:
        """Forget the commands sent, as when something else has been driving the vehicle."""
        self._filter.reset()

    def note_sent(self, accel: float) -> None:
        """The actuator got `accel` in place of the last result."""
        self._filter.note_sent(float(accel))

    def continue_from(self, previous: "AccFilter") -> None:
        """Take over from a filter with other settings, with its commands still in flight."""
        self._filter.continue_from(previous._filter)

    def _solver(self) -> Solver | None:
        return solver_of(self.config)

    def _refuse(self, reason: str) -> AccResult:
        result = self._filter.step(nan, nan, nan, nan, nan, nan, ())
        result.reason = reason
        return result


class _BadOthers(ValueError):
    pass


def _vehicles(others: Iterable[Iterable[float]]) -> tuple[Vehicle, ...]:
    try:
        vehicles = [(float(gap), float(speed)) for gap, speed in islice(others, MAX_OTHERS + 1)]
    except (TypeError, ValueError) as error:
        raise _BadOthers("others must be pairs of numbers: a gap and a speed") from error
    if len(vehicles) > MAX_OTHERS:
        raise _BadOthers(f"there are more than the limit of {MAX_OTHERS} others")
    return tuple(vehicles)
