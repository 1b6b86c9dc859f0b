"""Marks for tests that need more than rosdep installs."""

import pytest

from rtlc_ros.core.osqp_solver import has_osqp

needs_osqp = pytest.mark.skipif(not has_osqp(), reason="needs osqp, which rosdep does not install")
SOLVERS = ["exact", pytest.param("osqp", marks=needs_osqp)]
