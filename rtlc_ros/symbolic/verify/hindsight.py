"""The commands that can act in a cell, once the backup has been in charge a while (Lemma 7)."""

from typing import final

from rtlc_ros.symbolic.backup.plan import SETTLING
from rtlc_ros.symbolic.backup.sampling import LawBounds
from rtlc_ros.symbolic.backup.section import Backup
from rtlc_ros.symbolic.enclosure import Enclosure
from rtlc_ros.symbolic.interval import (
    UNDEFINED,
    Box,
    Interval,
    Product,
    Sum,
    assign,
    blank,
    copy_of,
)
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.program import Program, Variables, named


@final
class Hindsight:
    """Looks back one lag at a time. Each bound on the commands gives a tighter one."""

    def __init__(self, model: Model, backup: Backup, lag: float, given: Variables) -> None:
        self._lag = lag
        self._uses_state: bool = backup.uses_state
        self._limits = [Interval(*pair) for pair in zip(model.lower, model.upper, strict=True)]
        self._cell = blank(len(model.states))
        self._in_cell = Program(given, named(model.state_symbols, self._cell))
        self._laws = self._in_cell.add_all(backup.control)
        self._back = back = Enclosure(model, given)
        self._behind = behind = Program(
            given, named(model.state_symbols, back.box), named(model.input_symbols, back.inputs)
        )
        # The states and then the laws, at the later and at the earlier end of one lag.
        self._later, time = blank(len(model.states) + len(model.inputs)), Interval(-lag, -lag)
        rates = [*model.rates.values(), *[rate.expression for rate in backup.law_rates]]
        self._earlier = [
            behind.apply(Sum, later, behind.apply(Product, time, behind.add(rate)))
            for later, rate in zip(self._later, rates, strict=True)
        ]
        self._errors = behind.add_all(backup.law_errors)

    def commands(self, cell: Box) -> Box:
        try:
            assign(self._cell, cell)
            self._in_cell.run()
            if not self._uses_state:
                return self._clipped([LawBounds(law, Interval(), 0.0) for law in self._laws])
            laws = self._laws_behind([self._limits] * (SETTLING + 1))
            while len(laws) > 1:
                # What acts during one lag was computed during that lag, or the one before.
                for lag in range(len(laws) - 1):
                    for index, law in enumerate(laws[lag]):
                        law.include(laws[lag + 1][index])
                laws = self._laws_behind([self._clipped(each) for each in laws[:-1]])
        except UNDEFINED:
            return self._limits
        return self._clipped(laws[0])

    def _laws_behind(self, acting: list[Box]) -> list[list[LawBounds]]:
        """The laws during each lag, given the commands that acted then. The newest comes first."""
        count, found = len(self._cell), []
        assign(self._later, self._cell + self._laws)
        for commands in acting:
            assign(self._back.inputs, commands)
            if not self._back.cover(self._later[:count], -self._lag):
                raise ArithmeticError
            self._behind.run()
            values = copy_of(self._later[count:])
            for value, earlier in zip(values, self._earlier[count:], strict=True):
                value.include(earlier.low, earlier.high)
            errors = [error.magnitude() for error in self._errors]
            found.append([LawBounds(values[i], Interval(), errors[i]) for i in range(len(values))])
            assign(self._later, self._earlier)
        return found

    def _clipped(self, laws: list[LawBounds]) -> Box:
        return [laws[index].commands(self._limits[index]) for index in range(len(laws))]
