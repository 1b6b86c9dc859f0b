"""Where returns are ignored: on the robot itself, and in the user's exclusion zones."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rtlc_ros.core.polygon import Polygon


class Mask:
    def __init__(self, polygons: Sequence[Polygon]) -> None:
        self._edges = []
        self.reach = 0.0  # nothing further from the robot's origin is masked
        for corners in polygons:
            starts = np.array([complex(*corner) for corner in corners])[:, None]
            self._edges.append((starts, np.roll(starts, -1, axis=0)))
            self.reach = max(self.reach, float(abs(starts).max()))

    def covers(self, places: NDArray[np.complex128]) -> NDArray[np.bool_]:
        covered = np.zeros(len(places), bool)
        near = np.flatnonzero(abs(places) <= self.reach)
        if len(near):
            for starts, ends in self._edges:
                covered[near] |= _inside(places[near], starts, ends)
        return covered


def _inside(
    places: NDArray[np.complex128], starts: NDArray[np.complex128], ends: NDArray[np.complex128]
) -> NDArray[np.bool_]:
    """A ray from inside crosses an odd number of edges."""
    straddles = (starts.imag > places.imag) != (ends.imag > places.imag)
    on_the_left = ((places - starts) * (ends - starts).conj()).imag > 0
    crossed = straddles & (on_the_left == (ends.imag > starts.imag))
    odd: NDArray[np.bool_] = np.logical_xor.reduce(crossed, axis=0)
    return odd
