"""Checks, before a model is used, the one assumption that its filter cannot check while it runs."""

from collections.abc import Mapping
from typing import Any

from rtlc_ros.core import ConfigError
from rtlc_ros.symbolic.filter import ModelFilter
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.verify.existence import check_existence
from rtlc_ros.symbolic.verify.invariance import check_rest_set
from rtlc_ros.symbolic.verify.space import Ranges, check_ranges
from rtlc_ros.symbolic.verify.verdict import Budget, OutOfTime, Progress, Verdict

__all__ = ["Verdict", "verify"]


def verify(
    model: Model,
    settings: Mapping[str, Any] | None = None,
    budget: float = 300.0,
    progress: Progress | None = None,
    ranges: Ranges | None = None,
) -> Verdict:
    """Does the backup keep its rest set? Or, with no backup, does a safe command always exist?

    `settings` are those of `ModelFilter`. `budget` is in seconds. `progress` is called about ten
    times a second, with the share of the budget that is spent and what is being done. A varying
    parameter may have any value, unless `ranges` gives its lowest and highest.
    """
    if not budget > 0.0:
        raise ConfigError(f"the budget must be a positive number of seconds, got {budget!r}")
    check_ranges(model, ranges := ranges or {})
    guard, clock = ModelFilter(model, **(settings or {})), Budget(budget, progress)
    try:
        if model.backup is None:
            return check_existence(guard, ranges, clock)
        return check_rest_set(guard, model.backup, ranges, clock)
    except OutOfTime:
        return Verdict("undecided", f"the budget of {budget:g} s ran out while {clock.task}")
