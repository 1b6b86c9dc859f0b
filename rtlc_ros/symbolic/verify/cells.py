"""Branch and bound: covers a box, which may be endless, by cells on which a claim is proved."""

from collections.abc import Callable
from math import inf, isfinite
from typing import NamedTuple

from rtlc_ros.symbolic.interval import Box, Interval, copy_of
from rtlc_ros.symbolic.verify.verdict import Budget

HALVINGS = 12  # for each state, on average, before a cell is given up
PATIENCE = 5  # no side is halved this many times more often than another that helps


class Open(NamedTuple):
    """A cell on which the claim is not proved yet."""

    cell: Box
    value: float  # about how true the claim is there; the lowest is followed first
    doubt: float  # what halving should lessen


Test = Callable[[Box], Open | None]  # None if the claim holds on the cell, which it may shrink


def first_unproved(root: Box, test: Test, budget: Budget) -> list[float] | None:
    """A state near which the claim cannot be proved. None if it holds on all of `root`."""
    first = test(copy_of(root))
    waiting = [(first, [0] * len(root))] if first else []
    while waiting:
        budget.spend()
        parent, halvings = waiting.pop()
        is_a_point = all(side.low == side.high for side in parent.cell)
        if is_a_point or sum(halvings) >= HALVINGS * (len(root) + 1):
            return [inner_point(side) for side in parent.cell]
        index, children = _best_split(parent, halvings, test)
        halvings = [count + (place == index) for place, count in enumerate(halvings)]
        waiting += [(child, halvings) for child in sorted(children, key=lambda c: -c.value)]
    return None


def inner_point(side: Interval) -> float:
    """Its middle. On an endless side, a point that moves outward as the side is split again."""
    if side.low == -inf and side.high == inf:
        return 0.0
    if side.low == -inf:
        return side.high - 1.0 - abs(side.high)
    return side.low + 1.0 + abs(side.low) if side.high == inf else side.middle()


def _best_split(parent: Open, halvings: list[int], test: Test) -> tuple[int, list[Open]]:
    """Tries each side. Where none lessens the doubt, they take turns."""
    splits = []
    wide = [index for index, side in enumerate(parent.cell) if side.low != side.high]
    for index in sorted(wide, key=halvings.__getitem__):
        children = [child for half in _halves(parent.cell, index) if (child := test(half))]
        if not children:
            return index, []
        doubts = [child.doubt for child in children]
        doubt = sum(doubt if isfinite(doubt) else 1e100 for doubt in doubts)
        splits.append((doubt, index, children))
    enough = 1.98 * min(parent.doubt, 1e100)  # for both halves together
    helpful = [split for split in splits if split[0] < enough] or splits[:1]
    due = [split for split in helpful if halvings[split[1]] < halvings[helpful[0][1]] + PATIENCE]
    return min(due, key=lambda split: split[0])[1:]


def _halves(cell: Box, index: int) -> list[Box]:
    """The half that is further from the origin comes first, and so is followed last."""
    lower, upper = copy_of(cell), copy_of(cell)
    lower[index].high = upper[index].low = inner_point(cell[index])
    return sorted([lower, upper], key=lambda half: -half[index].magnitude())
