import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtlc_ros.core.taylor import least_top

S = np.concatenate([np.geomspace(1e-6, 1e-2, 2000), np.linspace(1e-2, 1, 20_000)])


@pytest.mark.parametrize("degree", range(6))
@given(
    start=st.floats(0.05, 4),
    derivatives=st.tuples(*[st.floats(-4, 4)] * 4),
    remainder=st.floats(-10, 10),
)
def test_the_bound_is_sound_and_tight_over_the_whole_interval(
    degree, start, derivatives, remainder
):
    lower = [start, *derivatives][:degree]
    rest = sum(term * S**k for k, term in enumerate(lower)) + remainder * S ** (degree + 1)
    exact = (-rest / S**degree).max()
    top, _ = least_top(lower, remainder)
    assert exact <= top <= exact + 2e-3 * (1 + abs(exact))


def test_the_dip_that_the_end_of_the_interval_misses():
    """h = 0.08 and h' = -1 need h'' >= 6.25, though h(0.85) >= 0 needs only 2.1."""
    top, share = least_top([0.08, -0.85], 0)
    assert top * 2 / 0.85**2 == pytest.approx(6.25, rel=1e-3)
    assert share * 0.85 == pytest.approx(0.16, abs=0.01)


@pytest.mark.parametrize(
    ("lower", "remainder"),
    [([-1e-9], 0), ([-1, 5], 0), ([0, -1e-9], 1), ([1, math.nan], 0), ([1], -math.inf)],
)
def test_no_command_helps_a_constraint_that_is_already_lost(lower, remainder):
    assert least_top(lower, remainder)[0] == math.inf


@pytest.mark.parametrize("degree", range(5))
@pytest.mark.parametrize("remainder", [math.nan, math.inf, -math.inf])
def test_a_remainder_that_is_not_finite_proves_nothing(degree, remainder):
    assert least_top([1] * degree, remainder)[0] == math.inf


def test_resting_on_the_boundary_needs_nothing():
    assert least_top([0, 0], 0)[0] == least_top([0], 0)[0] == 0


def test_rounding_errs_toward_safety():
    assert least_top([1], 0)[0] > -1 and least_top([1, -1], -1)[0] > 1


@pytest.mark.parametrize("lower", [[math.inf], [1, math.inf], [1, -math.inf]])
def test_a_term_that_is_not_finite_proves_nothing(lower):
    assert least_top(lower, 0) == (math.inf, 1)


@pytest.mark.parametrize(
    ("lower", "remainder", "share"), [([1], 4, 0.5), ([1], 0.5, 1), ([1, 1], 0, 1)]
)
def test_it_says_where_the_bound_is_decided(lower, remainder, share):
    assert least_top(lower, remainder)[1] == pytest.approx(share)


def test_the_first_degree_has_a_closed_form():
    assert least_top([0.3], 7)[0] == pytest.approx(-2 * math.sqrt(2.1), rel=1e-10)
