"""The parts of `verify`'s proof, each by itself."""

from math import inf
from types import SimpleNamespace

import numpy as np
import pytest
import sympy

from rtlc_ros.symbolic import Model
from rtlc_ros.symbolic.interval import Interval
from rtlc_ros.symbolic.start import given_values
from rtlc_ros.symbolic.verify import extent
from rtlc_ros.symbolic.verify.cells import Open, first_unproved, inner_point
from rtlc_ros.symbolic.verify.faces import Face
from rtlc_ros.symbolic.verify.hindsight import Hindsight
from rtlc_ros.symbolic.verify.verdict import Budget

X, Y, K = sympy.symbols("x y k")


def box(*sides):
    return [Interval(float(low), float(high)) for low, high in sides]


@pytest.mark.parametrize("flaw", [None, (0.1, 1.9), (3.7, -0.6), (-700.3, 0.2), (900.3, 0.2)])
def test_every_point_lies_in_a_cell_that_is_proved_or_is_found(flaw):
    def holds(cell, point):
        return all(side.low <= x <= side.high for side, x in zip(cell, point, strict=True))

    def test(cell):
        width = max(side.high - side.low for side in cell)
        is_near = cell[0].low < 4 and cell[0].high > 0
        if (flaw and holds(cell, flaw)) or (is_near and width > 0.6):
            return Open(cell, 0.0, sum(side.high - side.low for side in cell))
        return None

    found = first_unproved(box((-inf, inf), (-1, 2)), test, Budget(600, None))
    assert found == (flaw and pytest.approx(flaw, abs=0.02, rel=1e-3))


def test_a_point_that_is_not_proved_is_the_answer():
    assert first_unproved(box((1, 1)), lambda cell: Open(cell, 0, 0), Budget(600, None)) == [1]


@pytest.mark.parametrize("end", [-5, 0, 5])
def test_an_endless_side_is_cut_inside_itself(end):
    assert (
        inner_point(*box((-inf, end))) < min(end, 0) <= max(end, 0) < inner_point(*box((end, inf)))
    )
    assert inner_point(*box((-inf, inf))) == 0


@pytest.mark.parametrize(
    ("expression", "cell", "left"),
    [
        (K - 4 * X - Y**2, [(-9, 9), (1, 3)], [(-9, 0.25), (1, 3)]),
        (X - Y, [(0, 1), (1, 2)], [(1, 1), (1, 1)]),
        (X, [(1, 1), (1, 2)], [(1, 1), (1, 2)]),
        (X * Y, [(0, 1), (-1, 0)], [(0, 1), (-1, 0)]),
        (-1 - X**2, [(0, 1), (0, 1)], None),
        (sympy.log(X) - 99, [(-1, 1), (0, 1)], [(-1, 1), (0, 1)]),
    ],
)
def test_a_face_takes_from_a_cell_only_what_lies_outside(expression, cell, left):
    face, cell = Face(expression, [X, Y], {K: Interval(2.0, 2.0)}), box(*cell)
    assert face.shrink(cell) == bool(left)
    assert not left or [pytest.approx((side.low, side.high)) for side in cell] == left


def test_a_face_that_is_held_to_its_edge_keeps_what_touches_it():
    face = Face(X * Y, [X, Y], {})
    face.allowed.put(0.0, 0.0)
    assert face.shrink(box((0, 1), (0, 1))) and not face.shrink(box((1, 2), (1, 2)))


@pytest.mark.parametrize("faces", [[1 - X], [1 - X, 2 + X]], ids=["wrong way", "too many"])
def test_the_solver_that_proposes_a_sets_box_is_not_believed(faces, monkeypatch):
    answer = SimpleNamespace(status=0, ineqlin=SimpleNamespace(marginals=np.ones(len(faces))))
    monkeypatch.setattr(extent, "linprog", lambda *_, **__: answer)
    assert extent.extent(faces, [X], Budget(600, None))[0].low == -inf


def commands_behind(x, v, lag, limits, error):
    """Lemma 7 for x'' = u under u = -2 x, with each interval as a pair."""

    def laws(acting):
        place, speed = (x, x), (v, v)
        for low, high in acting:
            earlier = speed[0] - lag * high, speed[1] - lag * low
            least, most = min(*speed, *earlier), max(*speed, *earlier)
            before = place[0] - lag * most, place[1] - lag * least
            yield -2 * max(*place, *before), -2 * min(*place, *before)
            place, speed = before, earlier

    def clipped(*values):
        ends = min(values) - 2 * error, max(values) + 2 * error
        return [min(max(end, limits[0]), limits[1]) for end in ends]

    found = list(laws([limits] * 4))
    for count in (3, 2, 1):
        found = list(laws([clipped(*found[i], *found[i + 1]) for i in range(count)]))
    return clipped(*found[0])


@pytest.mark.parametrize(("x", "v", "error"), [(0.2, 0.1, 0), (-0.3, -0.5, 0.05), (0.45, 1, 0)])
def test_lemma_7_looks_back_for_three_lags(x, v, error):
    def commands(law):
        model = Model(
            states=["x", "v"],
            inputs={"u": [-1, 2]},
            parameters={"k": 2},
            varying=["k"],
            dynamics={"x": "v", "v": "u"},
            state_errors={"x": error},
            constraints={"far": "9 - x"},
            backup={"control": {"u": law}, "duration": 1, "rest": {}},
        )
        hindsight = Hindsight(model, model.backup, 0.3, given_values(model))
        (found,) = hindsight.commands(box((x, x), (v, v)))
        return pytest.approx([found.low, found.high], abs=1e-9)

    assert commands("-k*x") == commands_behind(x, v, 0.3, (-1, 2), error)
    assert commands("k/4") == [0.5, 0.5]
