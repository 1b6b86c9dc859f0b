"""The safety QP with one input: the command nearest to the nominal, exactly."""

from collections.abc import Iterable

Row = tuple[float, float]  # (a, b) stands for a * u <= b


def nearest(nominal: float, rows: Iterable[Row], lower: float, upper: float) -> float | None:
    """The point of [lower, upper] nearest to `nominal` that meets every row, if there is one."""
    for gain, bound in rows:
        if gain != gain or bound != bound:  # NaN
            return None
        if gain > 0.0:
            upper = min(upper, bound / gain)
        elif gain < 0.0:
            lower = max(lower, bound / gain)
        elif bound < 0.0:
            return None
    if lower > upper:
        return None
    return lower if nominal < lower else upper if nominal > upper else nominal
