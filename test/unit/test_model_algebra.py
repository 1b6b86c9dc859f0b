"""Derivatives, programs and vectors, against SymPy, mpmath and NumPy."""

import math

import numpy as np
import pytest
import sympy
from sympy import Rational, cos, exp, log, sin, sqrt, tan, tanh

from rtlc_ros.symbolic import ConfigError
from rtlc_ros.symbolic.backup import matrix
from rtlc_ros.symbolic.backup.matrix import vector_of
from rtlc_ros.symbolic.interval import UNDEFINED, Interval
from rtlc_ros.symbolic.lie import Derivatives, offset, vanishes
from rtlc_ros.symbolic.points import Function
from rtlc_ros.symbolic.program import Program, has_a_domain

X, Y, U, D = sympy.symbols("x y u d")
AT = {X: Rational(3, 4), Y: Rational(5, 4)}
SMOOTH = [X * Y * sin(X), X**2 - Y, X**3 - 2 * Y, exp(-X) * cos(Y), tanh(X * Y)]
WITH_A_DOMAIN = [X**-2, sqrt(X), X ** Rational(1, 3), 2**X, X**Y, log(X + Y), tan(X), X**2 / Y]


def bounds_of(expression, **sides):
    program = Program({sympy.Symbol(name): Interval(*side) for name, side in sides.items()})
    found = program.add(expression)
    program.run()
    return found


@pytest.mark.parametrize("expression", SMOOTH + WITH_A_DOMAIN, ids=str)
def test_a_program_holds_the_value_and_the_chain_rule_gives_the_rate(expression):
    found, exact = bounds_of(expression, x=(0.75, 0.75), y=(1.25, 1.25)), expression.subs(AT)
    assert found.low <= exact.evalf(30) <= found.high <= found.low + 1e-12
    rate = Derivatives({X: sympy.S.One, Y: -3 * X}, [], [], {}).rate(expression)
    expected = expression.diff(X) - expression.diff(Y) * 3 * X
    assert float(rate.subs(AT)) == pytest.approx(float(expected.subs(AT)))
    assert has_a_domain(expression) == (expression in WITH_A_DOMAIN)


def test_whole_and_half_powers_reach_zero_and_no_other_does():
    assert bounds_of(X**3, x=(-2.0, 0.0)).low == pytest.approx(-8)
    assert bounds_of(sqrt(X), x=(0.0, 4.0)).low == 0
    with pytest.raises(UNDEFINED):
        bounds_of(X ** Rational(1, 3), x=(0.0, 4.0))


@pytest.mark.parametrize("number", [Rational(1, 3), Rational(1, 10), -sympy.pi, Rational(3, 8)])
def test_a_constant_lies_between_two_neighbouring_floats_or_is_one(number):
    found = bounds_of(number)
    assert Rational(found.low) <= number <= Rational(found.high)
    assert found.high == (found.low if number == Rational(3, 8) else math.nextafter(found.low, 9))


@pytest.mark.parametrize(
    ("expression", "words"), [(sympy.I, "not a finite real"), (sympy.atan(X), "function atan")]
)
def test_what_cannot_be_bounded_is_named(expression, words):
    with pytest.raises(ConfigError, match=words):
        bounds_of(expression, x=(0.0, 1.0))


def test_a_function_of_a_point_takes_the_given_values_and_is_nan_where_undefined():
    function = Function([X], [X + Y, log(X)], {Y: Interval(2.0, 2.0)})
    assert function.at([1.0]) == pytest.approx([3, 0]) and np.isnan(function.at([-1.0])).all()


def test_the_linearisation_of_a_quadratic_is_exact():
    quadratic = 3 * X**2 + 5 * X * Y - Y**2 + 7 * X * U
    found = Derivatives({X: Y, Y: U}, [U], [], {}).linearisation(quadratic)
    moved = quadratic.xreplace({v: v + offset(i) for i, v in enumerate((X, Y, U))})
    linear = sum(slope * offset(index) for index, slope in found.slopes.items())
    assert sympy.expand(moved - quadratic - linear - found.remainder) == 0


def test_each_derivative_has_its_own_copy_of_a_disturbance():
    Z, ranges = sympy.Symbol("z"), {D: (-1.0, 2.0)}
    terms = Derivatives({X: D * Y, Y: D * Z, Z: U}, [U], [D], ranges).expansion(X)
    assert len(terms) == 5 and len(terms[3].free_symbols - {U}) == 2 and D not in terms[3].args
    assert {ranges[copy] for copy in terms[3].free_symbols - {U}} == {(-1.0, 2.0)}


def test_only_what_cancels_everywhere_vanishes():
    assert vanishes(sin(X) ** 2 + cos(X) ** 2 - 1) and vanishes(exp(log(X)) * (X + 1) - X**2 - X)
    assert not any(map(vanishes, [Rational(1, 10**9), X**2 / 10**9, -(X**2), log(-1 - X**2)]))


@pytest.mark.parametrize("size", [1, 3, 6, 7, 13])
def test_vectors_of_any_length_agree_with_numpy(size):
    rng = np.random.default_rng(size)
    a, sizes = rng.normal(size=(size, size)), rng.uniform(0.5, 2, size)
    rows, weights = [vector_of(row) for row in a.tolist()], vector_of(sizes.tolist())

    def items(vector):
        return pytest.approx([vector.at(index) for index in range(size)])

    assert items(matrix.times(rows, weights)) == a @ sizes
    assert items(matrix.absolute_times(rows, weights)) == abs(a) @ sizes
    assert items(matrix.row_times(weights, rows, 3.0)) == 3 * sizes @ a
    assert items(matrix.column(rows, size - 1, 3.0)) == 3 * a[:, -1]
    for index in range(size):
        spike = vector_of((a[0] - 50 * np.eye(size)[index]).tolist())
        assert spike.absolute_peak(weights) == pytest.approx(-spike.at(index) * sizes[index])
    weights.add_absolute(rows[0])
    assert items(weights) == sizes + abs(a[0])
