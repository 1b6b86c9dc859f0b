"""Returns, placed in the odometry's frame, with what is needed to bound their drift."""

from cmath import rect
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rtlc_ros.sensing.odometry import Pose
from rtlc_ros.sensing.sweep import Flags, Floats, Places

# The rows of `facts`, all as they were when the return was seen.
TIME, RADIUS, RANGE, TRAVELLED, TURNED = range(5)


class Returns(NamedTuple):
    places: Places
    facts: Floats

    @classmethod
    def seen(
        cls, places: Places, ranges: Floats, radii: Floats | float, pose: Pose, time: int
    ) -> "Returns":
        facts = np.empty((5, len(places)))
        facts[TIME], facts[RADIUS], facts[RANGE] = time / 1e9, radii + pose.doubt, ranges
        facts[TRAVELLED], facts[TURNED] = pose.travelled, pose.turned
        return cls(places, facts)

    @classmethod
    def joined(cls, parts: Sequence["Returns"]) -> "Returns":
        filled = [part for part in parts if len(part.places)]
        if len(filled) < 2:
            return filled[0] if filled else NO_RETURNS
        places, facts = zip(*filled, strict=True)
        return cls(np.concatenate(places), np.concatenate(facts, axis=1))

    def where(self, chosen: Flags) -> "Returns":
        index = chosen.nonzero()[0]
        return Returns(self.places[index], self.facts.take(index, axis=1))

    def seen_from(self, pose: Pose) -> Places:
        return (self.places - pose.place) * rect(1, -pose.heading)

    def radii(self, pose: Pose, places: Places, drift: float) -> Floats:
        """How far each may truly be from `places`, its place as seen from `pose`."""
        if not drift:
            radii: Floats = self.facts[RADIUS] + pose.doubt
            return radii
        way = abs(pose.travelled - self.facts[TRAVELLED])
        swing = abs(pose.turned - self.facts[TURNED]) * (abs(places) + way)
        radii = self.facts[RADIUS] + pose.doubt + drift * (way + swing)
        return radii


NO_RETURNS = Returns(np.zeros(0, complex), np.zeros((5, 0)))
