"""Makes one state of measurements taken at different times. It only ever errs toward caution."""

from math import isfinite

from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.lead import is_seen_to_come
from rtlc_ros.acc.state import State

__all__ = ["AgeSmoother", "State", "after_braking", "aligned", "fastest_change", "slack"]

WINDOW = 1_000_000_000  # ns
MAX_SMOOTHING = 0.2  # s


def fastest_change(config: AccConfig) -> float:
    """Of either vehicle's speed, between two stamps: assumption A8."""
    hardest_braking = max(config.max_decel, config.max_planner_decel, config.lead_max_decel)
    return 2 * max(config.max_accel, hardest_braking)


def aligned(config: AccConfig, state: State, ages: State) -> State:
    """The state at the time of the speed's stamp. docs/guarantee.md, "Separate sources"."""
    speed, gap, lead_speed = state
    speed_age, gap_age, lead_age = ages
    if not isfinite(gap):
        return state
    change = fastest_change(config)
    skew = gap_age - speed_age
    gap -= speed * skew + config.speed_error * abs(skew) + change * skew * skew / 2
    slowest, decel = lead_speed - config.lead_speed_error, config.lead_max_decel
    unseen = max(gap_age - lead_age, 0.0)  # the lead may have been slower before it was measured
    if slowest > 0.0 or config.oncoming_speed:
        gap -= (change + decel) * unseen * unseen / 2
    if config.oncoming_speed and is_seen_to_come(lead_speed, config.lead_speed_error):
        faster = decel * abs(lead_age - speed_age)
        top = config.oncoming_speed + config.lead_speed_error
        return speed, gap - top * abs(skew), max(lead_speed - faster, min(-top, lead_speed))
    if slowest <= 0.0 and config.oncoming_speed:  # it may be rolling back
        return speed, gap + slowest * abs(skew), lead_speed
    if slowest <= 0.0:
        return speed, gap, 0.0

    def braking_lead(age: float) -> float:
        return max(slowest - decel * (lead_age - age), 0.0)

    then, now = braking_lead(gap_age), braking_lead(speed_age)
    gap += (then * then - now * now) / (2 * decel) if decel else slowest * skew
    return speed, gap, now + config.lead_speed_error


def slack(config: AccConfig, ages: State, waited: float) -> tuple[float, float, float]:
    """How far (a gap is too low, a lead's speed too low, and too high), beyond the error bounds.

    That is after `aligned`, and after `AgeSmoother` has added `waited` seconds to their age.
    """
    span = max(ages) - min(ages)
    errors = 2 * (config.speed_error + config.lead_speed_error + config.oncoming_speed)
    change = fastest_change(config) + config.lead_max_decel
    slower = config.lead_max_decel * waited
    return (
        (errors + 3 * change * span) * span + slower * waited / 2,
        change * span + slower + (config.lead_speed_error if span else 0.0),
        change * max(ages[0] - ages[2], 0.0),
    )


class AgeSmoother:
    """Judges every lead as if it were as old as the oldest recent one.

    With a sensor slower than the filter the age is a sawtooth, and the output would follow it.
    """

    def __init__(self) -> None:
        self._window = 0
        self._oldest = self._oldest_before = 0.0

    def wait(self, age: float, now: int) -> float:
        """The seconds to add to a lead of this age."""
        if now // WINDOW != self._window:
            self._window, self._oldest_before, self._oldest = now // WINDOW, self._oldest, 0.0
        self._oldest = max(self._oldest, min(age, MAX_SMOOTHING))
        return max(max(self._oldest, self._oldest_before) - age, 0.0)


def after_braking(config: AccConfig, state: State, time: float) -> State:
    """With a lead that is slower by `time` of hard braking, and whose stop ends no further on."""
    speed, gap, lead_speed = state
    slower = min(config.lead_max_decel * time, lead_speed - config.lead_speed_error)
    if not slower > 0.0:
        return state
    return speed, gap - slower * slower / (2 * config.lead_max_decel), lead_speed - slower
