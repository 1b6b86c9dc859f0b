"""Full braking against a lead that brakes too."""

from bisect import bisect_right
from math import inf

from rtlc_ros.acc.drag import Drag

BANDS_PER_SPEED = 64  # a power of two, so that a speed's band is found without rounding
TOP_BAND_SPEED = 70  # m/s; the last band has no upper end


class BrakingCurve:
    """A stop whose deceleration is constant within each narrow band of speed.

    Each band takes the drag at its lowest speed, so the real stop is never longer. Without drag
    there is one band, and the formulas are those of school physics.
    """

    def __init__(self, decel: float, drag: Drag, lead_decel: float) -> None:
        self._lead_decel = lead_decel
        self._top = TOP_BAND_SPEED * BANDS_PER_SPEED if drag.c1 or drag.c2 else 0
        # Lowest speed, deceleration, and the time and distance to stop from that speed.
        self._bands = [(0.0, decel + drag.c0, 0.0, 0.0)]
        for index in range(1, self._top + 1):
            floor, rate, time, distance = self._bands[-1]
            speed = index / BANDS_PER_SPEED
            crossing = (speed - floor) / rate
            distance += 0.5 * (speed + floor) * crossing
            self._bands.append((speed, decel + drag.at(speed), time + crossing, distance))
        # speed - lead_decel * (our time to stop) is constant for the braking lead. For us it
        # grows with speed in the bands where we out-brake it, so the meeting can be looked up.
        self._keys = [floor - lead_decel * time for floor, _, time, _ in self._bands]
        self._first_harder = sum(rate <= lead_decel for _, rate, _, _ in self._bands)

    def travel_to_closest(self, speed: float, lead_speed: float) -> tuple[float, float]:
        """(Our distance to stop, the gap lost until the speeds meet), both braking from now.

        The loss is -inf if the speeds do not meet while both vehicles move.
        """
        band = int(speed * BANDS_PER_SPEED)
        floor, rate, time, distance = self._bands[band if band < self._top else self._top]
        crossing = (speed - floor) / rate
        time += crossing
        distance += 0.5 * (speed + floor) * crossing

        key = lead_speed - self._lead_decel * time
        band = bisect_right(self._keys, key, self._first_harder) - 1
        if band < self._first_harder:
            return distance, -inf
        floor, rate, time_left, distance_left = self._bands[band]
        crossing = (key - self._keys[band]) / (rate - self._lead_decel)
        shared_speed = floor + rate * crossing
        if shared_speed > speed:
            return distance, -inf
        travel = distance - distance_left - 0.5 * (shared_speed + floor) * crossing
        lead_travel = 0.5 * (lead_speed + shared_speed) * (time - time_left - crossing)
        return distance, travel - lead_travel
