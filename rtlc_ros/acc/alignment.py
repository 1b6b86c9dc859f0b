"""Makes one state of measurements taken at different times. It only ever errs toward caution."""

from math import isfinite

from rtlc_ros.acc import AccConfig

State = tuple[float, float, float]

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
    if slowest <= 0.0:
        return speed, gap, 0.0

    def braking_lead(age: float) -> float:
        return max(slowest - decel * (lead_age - age), 0.0)

    then, now = braking_lead(gap_age), braking_lead(speed_age)
    gap += (then * then - now * now) / (2 * decel) if decel else slowest * skew
    unseen = max(gap_age - lead_age, 0.0)  # the lead may have been slower before it was measured
    gap -= (change + decel) * unseen * unseen / 2
    return speed, gap, now + config.lead_speed_error


class AgeSmoother:
    """Judges every lead as if it were as old as the oldest recent one.

    With a sensor slower than the filter the age is a sawtooth, and the output would follow it.
    """

    def __init__(self) -> None:
        self._window = 0
        self._oldest = self._oldest_before = 0.0

    def smoothed(self, config: AccConfig, state: State, age: float, now: int) -> State:
        if now // WINDOW != self._window:
            self._window, self._oldest_before, self._oldest = now // WINDOW, self._oldest, 0.0
        self._oldest = max(self._oldest, min(age, MAX_SMOOTHING))
        speed, gap, lead_speed = state
        extra = max(self._oldest, self._oldest_before) - age
        slower = min(config.lead_max_decel * extra, lead_speed - config.lead_speed_error)
        if not slower > 0.0:
            return state
        return speed, gap - slower * slower / (2 * config.lead_max_decel), lead_speed - slower
