"""The states that a model's filter admits, on a grid over two of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from rtlc_ros.symbolic import ModelFilter
from rtlc_ros.symbolic.plant import Plant

Window = tuple[float, float]

POINTS = 65  # a side
STRIDE = 4  # of the first grid; only cells that an edge crosses are refined
REACHES = [0.01 * 1.3**power for power in range(40)]


@dataclass
class Slice:
    """The grids are indexed [y, x]. With one state, y has no meaning."""

    axes: Sequence[int]
    base: list[float]  # gives the other states their values
    xs: Any
    ys: Any
    admitted: Any
    constraints: Any  # the least of them
    rest: Any  # the least of the rest set's conditions and the constraints, if it has any


def admitted_slice(
    guard: ModelFilter,
    base: list[float],
    axes: Sequence[int],
    windows: Mapping[int, Window],
    seen: Sequence[Sequence[float]],
    advance: Callable[[float], None],
) -> Slice:
    """An axis with no window gets one that shows the set's edge, and the states in `seen`."""

    def state_at(*values: float) -> list[float]:
        chosen = dict(zip(axes, values, strict=False))
        return [float(chosen.get(index, value)) for index, value in enumerate(base)]

    sides = [windows.get(axis) or _window(guard, base, axis, seen) for axis in axes]
    xs, ys = (np.linspace(*side, POINTS) for side in [*sides, (0.0, 1.0)][:2])
    admitted = _refined(lambda row, column: guard.admits(state_at(xs[column], ys[row])), advance)
    plant = Plant(guard.model)
    states = [state_at(x, y) for y in ys for x in xs]
    least = [np.min(plant.constraints(state, guard.backup(state))) for state in states]
    constraints, rest = np.reshape(least, admitted.shape), None
    if plant.rest(base):
        least = [np.min(plant.rest(state)) for state in states]
        rest = np.minimum(constraints, np.reshape(least, admitted.shape))
    return Slice(axes, base, xs, ys, admitted, constraints, rest)


def _window(
    guard: ModelFilter, base: list[float], axis: int, seen: Sequence[Sequence[float]]
) -> Window:
    """Well past the set's edge, as seen from the base. Where it has none, as far as elsewhere."""
    ends = [state[axis] for state in seen]
    if not guard.model.backup and ends and (span := max(ends) - min(ends)):
        return min(ends) - span, max(ends) + span  # what one horizon admits can dwarf the run

    def reach(sign: int) -> float:
        for distance in REACHES:
            if not guard.admits([*base[:axis], base[axis] + sign * distance, *base[axis + 1 :]]):
                return distance if distance > REACHES[0] else 0.0
        return 0.0

    below, above = reach(-1), reach(1)
    usual = 2.0 * max(below, above) or 3.0
    ends += [base[axis] - (1.6 * below or usual), base[axis] + (1.6 * above or usual)]
    return min(ends), max(ends)


def _refined(admits: Callable[[int, int], bool], advance: Callable[[float], None]) -> Any:
    grid = np.zeros((POINTS, POINTS), dtype=bool)
    strides = [STRIDE >> level for level in range(STRIDE.bit_length())]
    for level, stride in enumerate(strides):
        for row, column in product(range(0, POINTS, stride), repeat=2):
            advance((level + row / POINTS) / len(strides))
            rows, columns = (_coarser(index, stride) for index in (row, column))
            around = grid[np.ix_(rows, columns)] if level else None
            is_settled = around is not None and around.all() == around.any()
            grid[row, column] = grid[rows[0], columns[0]] if is_settled else admits(row, column)
    return grid


def _coarser(index: int, stride: int) -> list[int]:
    """The nearest lines of the grid before."""
    return [index - stride, index + stride] if index % (2 * stride) else [index]
