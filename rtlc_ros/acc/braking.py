"""Full braking against a lead that brakes too."""

from bisect import bisect_right
from math import floor

from rtlc_ros.acc.drag import Drag

BANDS_PER_SPEED = 64.0  # a power of two, so that a speed's band is found without rounding
TOP_BAND_SPEED = 70  # m/s; the last band has no upper end


class BrakingCurve:
    """A stop whose deceleration is constant within each narrow band of speed.

    Each band takes the drag at its lowest speed, so the real stop is never longer. Without drag
    there is one band, and the formulas are those of school physics.
    """

    def __init__(self, decel: float, drag: Drag, lead_decel: float) -> None:
        self._lead_decel = lead_decel
        self._top = int(TOP_BAND_SPEED * BANDS_PER_SPEED) if drag.c1 or drag.c2 else 0
        # Lowest speed, deceleration, and the time and distance to stop from that speed.
        self._bands = [(0.0, decel + drag.c0, 0.0, 0.0)]
        for index in range(1, self._top + 1):
            bottom, rate, time, distance = self._bands[-1]
            speed = index / BANDS_PER_SPEED
            crossing = (speed - bottom) / rate
            distance += 0.5 * (speed + bottom) * crossing
            self._bands.append((speed, decel + drag.at(speed), time + crossing, distance))
        # speed - lead_decel * (our time to stop) is constant for the braking lead. For us it
        # grows with speed in the bands where we out-brake it, so the meeting can be looked up.
        self._keys = [bottom - lead_decel * time for bottom, _, time, _ in self._bands]
        self._first_harder = sum(rate <= lead_decel for _, rate, _, _ in self._bands)

    def loss(self, speed: float, lead_speed: float) -> float:
        """The most that the gap shrinks if both vehicles brake from now on.

        That is nothing, or the loss when both have stopped, or the loss when their speeds meet.
        """
        bands, top, lead_decel = self._bands, self._top, self._lead_decel
        if lead_decel == 0.0 and speed <= lead_speed:
            return 0.0
        band = floor(speed * BANDS_PER_SPEED)
        bottom, rate, time, distance = bands[band if band < top else top]
        crossing = (speed - bottom) / rate
        time += crossing
        distance += 0.5 * (speed + bottom) * crossing

        key = lead_speed - lead_decel * time
        if lead_decel > 0.0:
            loss = distance - 0.5 * lead_speed * lead_speed / lead_decel
            loss = loss if loss > 0.0 else 0.0
            band = bisect_right(self._keys, key, self._first_harder) - 1
            if band < self._first_harder:
                return loss
        else:  # the keys are the bands' own speeds
            loss, band = 0.0, floor(key * BANDS_PER_SPEED)
            band = band if band < top else top
        bottom, rate, time_left, distance_left = bands[band]
        crossing = (key - self._keys[band]) / (rate - lead_decel)
        shared_speed = bottom + rate * crossing
        if shared_speed > speed:
            return loss
        travel = distance - distance_left - 0.5 * (shared_speed + bottom) * crossing
        at_meeting = travel - 0.5 * (lead_speed + shared_speed) * (time - time_left - crossing)
        return at_meeting if at_meeting > loss else loss
