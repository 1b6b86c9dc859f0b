"""Checks, before a model is used, the one assumption that its filter cannot check while it runs."""

from collections.abc import Mapping
from typing import Any

from rtlc_ros.core import ConfigError
from rtlc_ros.symbolic.filter import ModelFilter
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.verify.existence import check_existence
from rtlc_ros.symbolic.verify.invariance import check_rest_set
from rtlc_ros.symbolic.verify.verdict import Budget, OutOfTime, Progress, Sample, Verdict

__all__ = ["Sample", "Verdict", "verify"]


def verify(
    model: Model,
    settings: Mapping[str, Any] | None = None,
    budget: float = 60.0,
    progress: Progress | None = None,
) -> Verdict:
    """Does the backup keep its rest set? Or, with no backup, does a safe command always exist?

    `settings` are those of `ModelFilter`. `budget` is in seconds. `progress` is called about ten
    times a second, with the share of the budget that is spent and what is being done.
    """
    if not budget > 0.0:
        raise ConfigError(f"the budget must be a positive number of seconds, got {budget!r}")
    guard, clock = ModelFilter(model, **(settings or {})), Budget(budget, progress)
    try:
        if model.backup is None:
            return check_existence(guard, clock)
        return check_rest_set(guard, model.backup, clock)
    except OutOfTime:
        return Verdict("undecided", f"the budget of {budget:g} s ran out while {clock.task}")
