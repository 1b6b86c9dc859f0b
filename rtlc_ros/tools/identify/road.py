"""The part of the speed that no command explains: the road's slope, which changes slowly."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from rtlc_ros.tools.identify.signals import Flags, Floats

KNOT_SPACING = 0.3  # s
SPANS = np.geomspace(0.35, 8.0, 12)  # s, over which the slope may be averaged


class Road:
    """A smoothing spline. Where the vehicle has stood, its level starts anew but not its slope."""

    def __init__(self, time: Floats, starts_anew: Flags) -> None:
        self._period = float(np.median(np.diff(time)))
        joined: list[bool] = []  # each knot to the next
        places, widths = [], []
        for stretch in np.split(time, np.flatnonzero(starts_anew)[1:]):
            length = stretch[-1] - stretch[0]
            count = int(np.ceil(length / max(KNOT_SPACING, 2 * self._period)))
            places.append(len(joined) + (stretch - stretch[0]) / length * (count - 1e-9))
            joined += [True] * count + [False]
            widths += [length / count] * (count + 1)
        place, knots = np.concatenate(places), len(joined)
        rows, before = np.arange(len(time)), place.astype(int)
        weights = np.append(1 - place % 1, place % 1)
        self._basis = sparse.csr_matrix(
            (weights, (np.tile(rows, 2), np.append(before, before + 1)))
        )
        slopes = sparse.diags(1 / np.array(widths[:-1])) @ _differences(knots)
        self._slopes = slopes.tocsr()[np.flatnonzero(joined)]
        self._bends = _differences(self._slopes.shape[0]) @ self._slopes / np.sqrt(KNOT_SPACING)
        self.smooth_over(1.5)

    def smooth_over(self, span: float) -> None:
        self.span, self._weight = span, span**2 / np.sqrt(self._period)
        normal = self._basis.T @ self._basis + self._weight**2 * self._bends.T @ self._bends
        self._factors = splu(normal.tocsc())

    def adapt(self, unexplained: Floats) -> None:
        """Choose the span by restricted maximum likelihood."""

        def badness(span: float) -> float:
            self.smooth_over(span)
            squares = np.square(self.residuals(unexplained)).sum() + 1e-12
            bends, knots = self._bends.shape
            volume = np.log(np.abs(self._factors.U.diagonal())).sum()
            free = len(unexplained) - knots + bends
            return float(free * np.log(squares) + volume - 2 * bends * np.log(self._weight))

        self.smooth_over(min(SPANS, key=badness))

    def residuals(self, unexplained: Floats) -> Floats:
        """What is left of each sample, and then the cost of each change of slope."""
        knots = self._knots(unexplained)
        return np.append(unexplained - self._basis @ knots, self._weight * (self._bends @ knots))

    def slopes(self, unexplained: Floats) -> Floats:
        slopes: Floats = self._slopes @ self._knots(unexplained)
        return slopes

    def slope_doubt(self, noise: float) -> float:
        """The standard deviation of those slopes, for white noise of that deviation."""
        return float(0.6 * noise * np.sqrt(self._period / self.span**3))

    def _knots(self, unexplained: Floats) -> Floats:
        knots: Floats = self._factors.solve(self._basis.T @ unexplained)
        return knots


def _differences(count: int) -> sparse.csr_matrix:
    return sparse.diags([-1.0, 1.0], [0, 1], (count - 1, count)).tocsr()
