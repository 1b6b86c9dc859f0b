"""What a sampled, held, delayed and clipped law can put out (Lemma 3)."""

from typing import final

from rtlc_ros.symbolic.backup.linear import ROUNDING, Linear, anywhere_in
from rtlc_ros.symbolic.interval import Interval


@final
class LawBounds:
    """One input's law, before clipping, over some stretch of time."""

    def __init__(self, value: Interval, rate: Interval, error: float) -> None:
        self.value = value  # on the true state
        self.rate = rate  # it holds zero
        self.error = error  # that measuring adds

    def include(self, other: "LawBounds") -> None:
        self.value.include(other.value.low, other.value.high)
        self.rate.include(other.rate.low, other.rate.high)
        self.error = max(self.error, other.error)

    def commands(self, limits: Interval) -> Interval:
        """Holds the command for any measurement from this stretch."""
        spare = self.error + ROUNDING * (self.value.magnitude() + self.error)
        return Interval(clip(self.value.low - spare, limits), clip(self.value.high + spare, limits))


def clip(value: float, limits: Interval) -> float:
    return limits.low if value < limits.low else limits.high if value > limits.high else value


def acting_command(
    law: Linear, now: Interval, past: LawBounds, lag: float, sent: Interval
) -> Linear:
    """The backup's command that is acting, in terms of the present state.

    `law` bounds the law on the present state, and its value lies in `now`. The command lies in
    `sent`. It was computed from a state up to `lag` seconds old, of which `past` tells.
    """
    below = -lag * past.rate.high - past.error
    above = -lag * past.rate.low + past.error
    first, last = now.low + below, now.high + above
    if not last > first:
        return anywhere_in(sent, law.slopes.size)
    # Any slope is sound. The chord's is 1 between the limits, and 0 beyond one.
    slope = (clip(last, sent) - clip(first, sent)) / (last - first)
    least = min(
        min(_excess(now.low, below, slope, sent), _excess(now.high, below, slope, sent)),
        _excess(clip(sent.low - below, now), below, slope, sent),
    )
    most = max(
        max(_excess(now.low, above, slope, sent), _excess(now.high, above, slope, sent)),
        _excess(clip(sent.high - above, now), above, slope, sent),
    )
    if not most - least < sent.high - sent.low:
        return anywhere_in(sent, law.slopes.size)
    size = now.magnitude() + sent.magnitude() + above - below
    return Linear(
        slope * law.constant + 0.5 * (least + most),
        law.slopes.scaled(slope),
        slope * law.error + 0.5 * (most - least) + ROUNDING * size,
    )


def _excess(value: float, shift: float, slope: float, sent: Interval) -> float:
    return clip(value + shift, sent) - slope * value
