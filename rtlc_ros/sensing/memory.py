"""Remembers returns that a sensor's later sweeps do not repeat."""

import numpy as np

from rtlc_ros.sensing.look import Look
from rtlc_ros.sensing.odometry import Pose
from rtlc_ros.sensing.returns import NO_RETURNS, RADIUS, RANGE, TIME, TRAVELLED, TURNED, Returns

MAX_RETURNS = 3000  # for each frame of each sensor
NEXT_TO_THE_ROBOT = 1.5  # m beyond its body, within which a blind zone keeps returns for good
BLIND_EDGE = 0.02  # m beyond the least range, where sensors are not yet reliable
SAME_RANGE = 0.005  # m


class Memory:
    def __init__(self, duration: float, range_error: float) -> None:
        self._duration, self._same = duration, range_error + SAME_RANGE
        self.returns = NO_RETURNS

    def review(self, replaced: list[Returns], look: Look, pose: Pose, body_reach: float) -> None:
        """Keep what `look`, taken at `pose`, does not see again and cannot yet deny."""
        if not self._duration:
            return
        old = Returns.joined([self.returns, *replaced])
        places = old.seen_from(pose)
        distance, before, after = look.beams_around(places)
        nearer = np.minimum(before, after)
        # A sensor that saw it this near can see it again. Any nearer, it may be blind to it.
        blind_within = np.minimum(look.sweep.min_range + BLIND_EDGE, old.facts[RANGE] - SAME_RANGE)
        in_view = (distance >= blind_within) & (nearer > 0)
        seen_again = in_view & (nearer <= distance + self._same)
        recent = old.facts[TIME] >= look.start / 1e9 - self._duration
        unseen_and_near = ~in_view & (abs(places) <= body_reach + NEXT_TO_THE_ROBOT)
        self.returns = old.where((recent & ~seen_again) | unseen_and_near)
        cell = 0.01
        while len(self.returns.places) > MAX_RETURNS:
            self.returns, cell = _thinned(self.returns, cell), 2 * cell

    def clear(self) -> None:
        self.returns = NO_RETURNS


def _thinned(returns: Returns, cell: float) -> Returns:
    """The newest return of each square cell, grown to hold the others."""
    newest_first = np.argsort(-returns.facts[TIME], kind="stable")
    places, facts = returns.places[newest_first], returns.facts[:, newest_first]
    cells = np.floor(places.real / cell) + 1j * np.floor(places.imag / cell)
    _, kept, group = np.unique(cells, return_index=True, return_inverse=True)
    merged = facts[:, kept]
    np.maximum.at(merged[RADIUS], group, facts[RADIUS] + abs(places - places[kept][group]))
    np.maximum.at(merged[RANGE], group, facts[RANGE])
    for row in (TRAVELLED, TURNED):  # the oldest has drifted furthest
        np.minimum.at(merged[row], group, facts[row])
    return Returns(places[kept], merged)
