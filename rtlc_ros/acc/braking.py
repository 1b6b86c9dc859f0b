"""Lemma 4: full braking against a lead that brakes too."""

from bisect import bisect_right
from functools import lru_cache
from typing import Final, final

from rtlc_ros.acc.drag import Drag

BANDS_PER_SPEED: Final = 64.0  # a power of two, so that a speed's band is found without rounding
TOP_BAND_SPEED: Final = 70.0  # m/s; the last band has no upper end


@final
class Band:
    """Speeds from `bottom` up, at which the vehicle slows by `decel`."""

    def __init__(self, bottom: float, decel: float, time: float, distance: float) -> None:
        self.bottom, self.decel = bottom, decel
        self.time, self.distance = time, distance  # of the stop from `bottom`

    def stop(self, speed: float) -> tuple[float, float]:
        """(The time, the distance) of the stop from a speed in this band."""
        crossing = (speed - self.bottom) / self.decel
        return self.time + crossing, self.distance + 0.5 * (speed + self.bottom) * crossing

    def lead_speed_at_our_stop(self, lead_decel: float) -> float:
        """Of a lead that is as fast as we are at `bottom`, as if it could slow below zero."""
        return self.bottom - lead_decel * self.time


@final
class BrakingCurve:
    """A stop whose deceleration is constant within each narrow band of speed.

    Each band takes the drag at its lowest speed, so the real stop is never longer. Without drag
    there is one band, and the formulas are those of school physics.
    """

    def __init__(self, decel: float, drag: Drag, lead_decel: float) -> None:
        self.decel, self.drag, self.lead_decel = decel, drag, lead_decel
        self._bands = [Band(0.0, decel + drag.c0, 0.0, 0.0)]
        for index in range(int(TOP_BAND_SPEED * BANDS_PER_SPEED) if drag.c1 or drag.c2 else 0):
            bottom = (index + 1) / BANDS_PER_SPEED
            time, distance = self._bands[-1].stop(bottom)
            self._bands.append(Band(bottom, decel + drag.at(bottom), time, distance))
        # The speeds can meet only where we out-brake the lead. There these keys rise.
        self._harder = [band for band in self._bands if band.decel > lead_decel]
        self._keys = [band.lead_speed_at_our_stop(lead_decel) for band in self._harder]

    def loss(self, speed: float, lead_speed: float) -> float:
        """The most that the gap shrinks if both vehicles brake from now on.

        That is nothing, or the loss when both have stopped, or the loss when their speeds meet.
        """
        time, distance = self._band_of(speed).stop(speed)
        at_rest = 0.0
        if self.lead_decel > 0.0:
            at_rest = max(distance - 0.5 * lead_speed * lead_speed / self.lead_decel, 0.0)
        return max(at_rest, self._loss_at_meeting(speed, lead_speed, time, distance))

    def _loss_at_meeting(
        self, speed: float, lead_speed: float, time: float, distance: float
    ) -> float:
        key = lead_speed - self.lead_decel * time
        if not self._harder or key < self._keys[0]:
            return 0.0
        band = self._harder[bisect_right(self._keys, key) - 1]
        ahead = key - band.lead_speed_at_our_stop(self.lead_decel)
        shared_speed = band.bottom + band.decel * ahead / (band.decel - self.lead_decel)
        if shared_speed > speed:  # that was in the past
            return 0.0
        time_left, distance_left = band.stop(shared_speed)
        return distance - distance_left - 0.5 * (lead_speed + shared_speed) * (time - time_left)

    def _band_of(self, speed: float) -> Band:
        if len(self._bands) == 1:
            return self._bands[0]
        return self._bands[int(min(speed, TOP_BAND_SPEED) * BANDS_PER_SPEED)]


@lru_cache(maxsize=16)
def braking_curve(decel: float, c0: float, c1: float, c2: float, lead_decel: float) -> BrakingCurve:
    """Shared, since a curve with drag has thousands of bands."""
    return BrakingCurve(decel, Drag(c0, c1, c2), lead_decel)
