"""All that a claim must hold for: the states in a set, and each value of a varying parameter."""

from collections.abc import Mapping
from math import inf

from rtlc_ros.core.settings import ConfigError, suggestion
from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.interval import Box, Interval, assign
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.program import Variables
from rtlc_ros.symbolic.verify.extent import extent
from rtlc_ros.symbolic.verify.faces import Face, shrink
from rtlc_ros.symbolic.verify.verdict import Budget, Verdict

Ranges = Mapping[str, tuple[float, float]]


def check_ranges(model: Model, ranges: Ranges) -> None:
    for name, (low, high) in ranges.items():
        if name not in model.varying:
            hint = suggestion(name, model.varying)
            raise ConfigError(
                f"'{name}' has no range: the model does not list it in varying.{hint}"
            )
        if not low <= (value := model.ranges[model.varying[name]][0]) <= high:
            raise ConfigError(f"the range of '{name}' must hold its value in the model, {value:g}")


class Space:
    """A cell has a side for each state, and then one for each varying parameter."""

    def __init__(
        self,
        model: Model,
        faces: Mapping[str, Expr],
        ranges: Ranges,
        given: Variables,
        budget: Budget,
    ) -> None:
        self._count = len(model.states)
        self._varying = [given[symbol] for symbol in model.varying.values()]
        self._names, self._ranges = list(model.varying), ranges
        symbols = [*model.state_symbols, *model.varying.values()]
        self.faces: dict[str, Face] = {}
        for name, expression in faces.items():
            budget.spend()
            self.faces[name] = Face(expression, symbols, given)
        self.states = extent(faces.values(), model.state_symbols, budget)
        self.box = self.states + [Interval(*ranges.get(name, (-inf, inf))) for name in self._names]

    def enter(self, cell: Box) -> Box | None:
        """Shrinks the cell to the set, gives the parameters their sides, and returns the rest."""
        if not shrink(cell, self.faces):
            return None
        assign(self._varying, cell[self._count :])
        return cell[: self._count]

    def state_at(self, point: list[float]) -> list[float]:
        return point[: self._count]

    def undecided(self, claim: str, point: list[float], advice: str = "") -> Verdict:
        values = zip(self._names, point[self._count :], strict=True)
        where = ", ".join(f"{name} = {value:.4g}" for name, value in values)
        reason = f"{claim}{where and f' at {where}'}, but no run was found that fails"
        if endless := [name for name in self._names if name not in self._ranges]:
            advice = f"A range for {', '.join(endless)} may help"
        return Verdict(
            "undecided", f"{reason}. {advice}" if advice else reason, self.state_at(point)
        )
