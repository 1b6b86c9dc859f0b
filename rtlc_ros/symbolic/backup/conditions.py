"""Checks the constraints on a stretch of the flow, and the rest set at its end (Lemma 5)."""

from typing import final

from rtlc_ros.symbolic.backup.flow import Stretch
from rtlc_ros.symbolic.backup.linear import Linear, Linearised, Region
from rtlc_ros.symbolic.backup.section import Backup
from rtlc_ros.symbolic.interval import Interval
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.program import Program, Variables


@final
class Miss:
    """A condition that is not proved, by how much, and its slopes in the states and the inputs."""

    def __init__(self, name: str, amount: float, bound: Linear, by_input: list[float]) -> None:
        self.name = name
        self.amount = amount
        self.bound = bound
        self.by_input = by_input

    def is_for_spread(self, stretch: Stretch) -> bool:
        """Whether the middle of the set meets the condition, so that only its width does not."""
        return stretch.reached.range_of(self.bound).middle() >= 0.0


@final
class Conditions:
    def __init__(self, model: Model, backup: Backup, given: Variables) -> None:
        self._region = region = Region(model, given)
        self._names: list[str] = list(model.constraints)
        self._plain = Program(region.in_box)
        self._values = self._plain.add_all(model.constraints.values())
        self._linearised = [Linearised([source], region) for source in backup.constraints]
        self._rising = [Program(region.in_box) for _ in self._names]
        self._rates = [
            # One that holds an input jumps with it, so its rate tells nothing.
            Interval(-1.0, 1.0) if terms[0].has(*model.input_symbols) else program.add(terms[1])
            for program, terms in zip(self._rising, model.expansions.values(), strict=True)
        ]
        self._rest_names: list[str] = list(backup.rest)
        self._plain_rest = Program(region.in_box)
        self._rest_values = self._plain_rest.add_all([g.expression for g in backup.rest.values()])
        self._rest = [Linearised([source], region) for source in backup.rest.values()]

    def broken(self, stretch: Stretch, exempt: list[str]) -> Miss | None:
        """The constraint that misses most. Each must be non-negative, or else not fall."""
        step, count = stretch.step, len(stretch.states)
        assert step is not None
        self._region.put(0, stretch.states)
        self._region.put(count, stretch.commands)
        self._plain.run()
        worst: Miss | None = None
        for index in range(len(self._values)):
            if self._values[index].low >= 0.0 or self._names[index] in exempt:
                continue
            bound = self._linearised[index].bounds(stretch.inputs)[0]
            least = max(self._values[index].low, step.range_of(bound).low)
            if least >= 0.0 or (worst is not None and -least <= worst.amount):
                continue
            self._rising[index].run()
            if not self._rates[index].low >= 0.0:
                form = self._linearised[index].forms[0]
                by_input = [form.slope(count + each) for each in range(len(stretch.inputs))]
                worst = Miss(self._names[index], -least, bound, by_input)
        return worst

    def restless(self, stretch: Stretch) -> Miss | None:
        """The first condition of the rest set that is not proved at the stretch's end."""
        reached = stretch.reached
        self._region.put(0, reached.box())
        self._plain_rest.run()
        for index in range(len(self._rest)):
            if self._rest_values[index].low >= 0.0:
                continue
            bound = self._rest[index].bounds([])[0]
            least = max(self._rest_values[index].low, reached.range_of(bound).low)
            if not least >= 0.0:
                return Miss(self._rest_names[index], -least, bound, [0.0] * len(stretch.inputs))
        return None
