"""Eases up to the limit, and rides just clear of the noise. It only ever lowers the nominal."""

from math import exp, inf, sqrt
from typing import Final, final

from rtlc_ros.acc.bounds import Bounds

# How long each thing is averaged over, in seconds.
MARGIN_TIME: Final = 0.15
LEAD_TIME: Final = 0.4
NOISE_TIME: Final = 10.0
SLOPE_TIME: Final = 5.0
OUTPUT_TIME: Final = 0.1

DEVIATIONS: Final = 1.6  # of the margin's noise, kept spare
CUSHION: Final = 0.05  # m, kept spare on top of that
NEW_LEAD_JUMP: Final = 3.0  # m of margin, beyond the error bounds
PAUSE: Final = 1.0  # s between cycles, after which the trend says nothing
LEAST_STOP_TIME: Final = 1.2  # s; a shorter one would make the following law nervous
RISE: Final = 2.0  # m/s³ at the limit, and more with room to spare
MOVES_OFF: Final = 0.5  # m of spare margin at which a vehicle that is held drives on
HOLDING: Final = 0.5  # m/s² of braking at standstill, beyond accel_error
CRAWL: Final = 0.1  # m/s


def share(elapsed: float, time: float) -> float:
    """How much of the way a first-order lag of `time` goes in `elapsed`."""
    return 1.0 - exp(-elapsed / time)


@final
class Trend:
    """The margin, its noise, and the lead's speed and acceleration, each averaged."""

    def __init__(self) -> None:
        self.margin = inf
        self.variance = -1.0  # not yet known
        self.lead_speed = self.lead_accel = 0.0

    def follow(self, margin: float, error: float, lead_speed: float, elapsed: float) -> None:
        """`error` is what the sensors' bounds allow of the margin."""
        if self.variance < 0.0:
            self.variance = error * error / 36.0
        surprise = margin - self.margin
        if not abs(surprise) <= 2.0 * error + NEW_LEAD_JUMP or elapsed > PAUSE:
            self.margin, self.lead_speed, self.lead_accel = margin, lead_speed, 0.0
            return
        self.margin += surprise * share(elapsed, MARGIN_TIME)
        square = min(surprise * surprise, 9.0 * self.variance + 1e-4)  # a manoeuvre is no noise
        self.variance += (square - self.variance) * share(elapsed, NOISE_TIME)
        self.lead_speed += self.lead_accel * elapsed
        correction = (lead_speed - self.lead_speed) * share(elapsed, 0.5 * LEAD_TIME)
        self.lead_speed += correction
        self.lead_accel += correction / (2.0 * LEAD_TIME)


@final
class Smoothing:
    def __init__(self, bounds: Bounds) -> None:
        self._bounds, self._easing_time = bounds, bounds.config.smoothing
        self._trend = Trend()
        self._speed = inf
        self._level = 0.0  # the command that keeps the speed, against slope and drag
        self._held = 0.0  # the braking that holds the vehicle at rest, or 0

    def trial(self, last: float) -> float:
        """The command whose margin to follow: the last one, or letting go of a vehicle at rest."""
        return 0.0 if self._held else last

    def ceiling(
        self, margin: float, speed: float, lead_speed: float, last: float, elapsed: float
    ) -> float:
        """`margin` is that of the `trial` command. The speeds are as measured."""
        bounds, trend = self._bounds, self._trend
        self._learn_the_level(speed, last, elapsed)
        if not abs(margin) < inf:
            trend.margin, self._held = inf, 0.0
            return inf
        time = self._time_to_stop(speed, lead_speed)
        error = bounds.gap_error + (bounds.speed_error + bounds.lead_speed_error) * time
        trend.follow(margin, error, lead_speed, elapsed)
        spare = trend.margin - DEVIATIONS * sqrt(trend.variance) - CUSHION
        holding = -bounds.accel_error - HOLDING
        if self._stays(spare, speed):
            self._held = min(self._held, last, holding)  # never eased again, or noise would show
            return self._held
        self._held = 0.0

        # The command under which the spare margin fades over the easing time.
        lead_stop_time = trend.lead_speed / max(bounds.lead_max_decel, bounds.assured_decel)
        gaining = trend.lead_speed - speed + lead_stop_time * trend.lead_accel
        wanted = self._level + (gaining + spare / self._easing_time) / time
        if wanted >= last and speed <= bounds.speed_error:  # brakes at rest need no easing off
            last = max(last, holding)
        rise = RISE * (1.0 + max(spare, 0.0) * max(spare, 0.0)) * elapsed
        return last + min((wanted - last) * share(elapsed, OUTPUT_TIME), rise)

    def _learn_the_level(self, speed: float, last: float, elapsed: float) -> None:
        bounds, before = self._bounds, self._speed
        self._speed = speed
        if min(speed, before) > 2.0 * bounds.speed_error + CRAWL and before < inf:
            unexplained = (last - self._level) * elapsed - (speed - before)
            self._level += unexplained / max(SLOPE_TIME, elapsed)
            self._level = min(max(self._level, -bounds.accel_error), bounds.max_accel)

    def _stays(self, spare: float, speed: float) -> bool:
        stands = speed <= self._bounds.speed_error + CRAWL
        lead_stands = self._trend.lead_speed <= self._bounds.lead_speed_error + 0.5 * CRAWL
        return stands and lead_stands and spare < (MOVES_OFF if self._held else MOVES_OFF / 4.0)

    def _time_to_stop(self, speed: float, lead_speed: float) -> float:
        """About the margin that each further m/s costs."""
        bounds = self._bounds
        time = max(speed, 0.0) / bounds.assured_decel
        advantage = bounds.assured_decel - bounds.lead_max_decel
        if advantage > 0.0:
            time = min(time, max(speed - lead_speed, 0.0) / advantage)
        return max(bounds.response_time + time, LEAST_STOP_TIME)
