"""Checks a sensor's mounting against the odometry: a standing world must slide past as it says."""

from cmath import rect
from math import degrees, tau

import numpy as np

from rtlc_ros.sensing.look import Look

WAY = 0.12  # m between two sweeps that are compared
MAX_TURN = 0.15  # rad meanwhile
SAMPLE = 120  # returns
TURNS = np.exp(1j * tau * np.arange(8) / 8)  # the mountings tried; the first is ours
CONFIRMATIONS = 2
LANE = 1.3  # m to either side. What is ahead within it may be a lead, which moves as it likes


class MotionCheck:
    def __init__(self) -> None:
        self._earlier: Look | None = None
        self._suspect = self._count = 0

    @property
    def turn(self) -> complex | None:
        """What would turn the mounting so that it fits, if ours does not."""
        return complex(TURNS[self._suspect]) if self._count >= CONFIRMATIONS else None

    @property
    def note(self) -> str:
        if self.turn is None:
            return ""
        angle = degrees(np.angle(self.turn))
        return (
            f"its ranges contradict the odometry, as if it were turned by {angle:.0f}° more. "
            "Check its mounting, and the sign of the speed"
        )

    def apply(self, look: Look) -> None:
        old = self._earlier
        if old is None or abs(look.pose.heading - old.pose.heading) > MAX_TURN:
            self._earlier = look
        elif abs(look.pose.place - old.pose.place) >= WAY and look.sweep.covers(old.sweep):
            self._earlier = look
            self._compare(old, look)
        elif look.pose.travelled - old.pose.travelled > 5 * WAY:
            self._earlier = look

    def _compare(self, old: Look, new: Look) -> None:
        beams = np.isfinite(old.sweep.ranges).nonzero()[0]
        beams = beams[:: len(beams) // SAMPLE + 1]
        way = (new.pose.place - old.pose.place) * rect(1, -old.pose.heading)
        turn = rect(1, old.pose.heading - new.pose.heading)
        places = old.origin + old.along[beams] * old.sweep.ranges[beams]
        expected = (places - (way / TURNS)[:, None]) * turn
        distance, before, after = new.beams_around(expected.ravel())
        miss = np.fmin(abs(before - distance), abs(after - distance)).reshape(expected.shape)
        fits = miss <= abs(way) / 4
        may_lead = (places.real > 0) & (abs(places.imag) < LANE)
        better, worse = (fits & ~(fits[0] | may_lead)).sum(axis=1), (fits[0] & ~fits).sum(axis=1)
        best, enough = int(np.argmax(better - worse)), max(6, len(beams) / 20)
        if better[best] >= enough and better[best] >= 5 * worse[best]:
            # A flat wall fits the neighbouring mountings too.
            same = abs(TURNS[best] - TURNS[self._suspect]) < 1 and self._count
            self._suspect, self._count = best, self._count + 1 if same else 1
        elif self._count < CONFIRMATIONS or worse[self._suspect] >= enough:
            self._count = 0
