"""Moves a set of states on, under known commands, the backup, or either (Lemma 4)."""

from typing import Final, final

from rtlc_ros.symbolic.backup.linear import Linear, Linearised, Region, anywhere_in
from rtlc_ros.symbolic.backup.matrix import Vector, vector_of
from rtlc_ros.symbolic.backup.sampling import LawBounds, acting_command
from rtlc_ros.symbolic.backup.section import Backup
from rtlc_ros.symbolic.backup.step import Step, stiffness
from rtlc_ros.symbolic.backup.zonotope import Zonotope
from rtlc_ros.symbolic.interval import UNDEFINED, Box, Interval, blank, copy_of
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.program import Program, Variables, has_a_domain

ATTEMPTS: Final = 6
HALVINGS: Final = 4
GENERATORS: Final = 3  # for each state
INFLATION: Final = 0.12  # of a guess's width
RATE_INFLATION: Final = 0.03  # less, since it feeds back
SLIM: Final = 1e-9  # of a guess's size
WIDE: Final = 100.0
STRIDE: Final = 0.4  # a step's length, times the stiffness


@final
class Stretch:
    """A stretch of time, and all that is proved of it. Times count from the measurement."""

    def __init__(self, before: "Stretch | None", end: float, reached: Zonotope) -> None:
        self.before = before
        self.end = end
        self.reached = reached
        self.step: Step | None = None
        self.states: Box = []
        self.commands: Box = []
        self.inputs: list[Linear] = []  # the commands again, in terms of the state
        self.laws: list[LawBounds] = []
        self.stiffness = 0.0
        self.by_input: list[Vector] = []  # each input's effect on the rates, while a candidate acts


@final
class Flow:
    def __init__(self, model: Model, backup: Backup, given: Variables) -> None:
        self.lag = 0.0
        self._limits = [Interval(*pair) for pair in zip(model.lower, model.upper, strict=True)]
        self._region = Region(model, given)
        self._laws = Linearised(backup.laws, self._region)
        self._measuring = Program(self._region.in_box)
        self._law_errors = self._measuring.add_all(backup.law_errors)
        self._rates = Linearised(backup.rates, self._region)
        self._law_rates = Linearised(backup.law_rates, self._region)
        # A state that enters only linearly can be guessed widely at no loss.
        self._is_linear = [True] * len(model.states)
        for source in backup.rates + backup.laws + backup.law_rates:
            for index, slope in source.slopes.items():
                if index < len(model.states) and (
                    not slope.is_number or has_a_domain(source.expression)
                ):
                    self._is_linear[index] = False

    def advance(self, last: Stretch, end: float, others: Box, backup_acts: bool) -> Stretch | None:
        """On to `end`, or part of the way. The command is any in `others`, or the backup's."""
        if last.stiffness * (end - last.end) > STRIDE:
            end = last.end + min(STRIDE / last.stiffness, 0.6 * (end - last.end))
        for _ in range(HALVINGS):
            try:
                return self._validated(last, end, others, backup_acts)
            except UNDEFINED:
                end = 0.5 * (last.end + end)
        return None

    def _validated(self, last: Stretch, end: float, others: Box, backup_acts: bool) -> Stretch:
        """Guesses bounds on the states and the laws' rates, and proves that they hold."""
        states = _extrapolated(last)
        rates = _rates_of(last) or blank(len(self._limits))
        if last.before is not None and last.before.laws:
            rates = _onward(_rates_of(last.before), rates, 1.0)
        for attempt in range(ATTEMPTS):
            share = INFLATION * (1 + attempt // 2)
            states = [
                _inflated(states[index], share, WIDE if self._is_linear[index] else SLIM)
                for index in range(len(states))
            ]
            rates = [_inflated(rate, RATE_INFLATION * (1 + attempt), SLIM) for rate in rates]
            stretch = self._supposing(states, rates, last, end, others, backup_acts)
            found = _rates_of(stretch)
            if _surrounds(states, stretch.states) and _surrounds(rates, found):
                stretch.reached.reduce(GENERATORS * len(states))
                return stretch
            states, rates = stretch.states, _onward(rates, found, 0.5)
        raise ArithmeticError

    def _supposing(
        self, states: Box, law_rates: Box, last: Stretch, end: float, others: Box, backup_acts: bool
    ) -> Stretch:
        time, count = end - last.end, len(states)
        self._region.put(0, states)
        laws = self._laws.bounds([])
        self._measuring.run()
        commands, inputs = [], []
        for index in range(len(laws)):
            now, rate = last.reached.range_of(laws[index]), law_rates[index]
            now.enclose(now.low + time * rate.low, now.high + time * rate.high)
            past = LawBounds(now.copy(), rate.copy(), self._law_errors[index].magnitude())
            _include_earlier(past, index, last, last.end - self.lag)
            sent = past.commands(self._limits[index]) if backup_acts else others[index]
            if others:
                sent.include(others[index].low, others[index].high)
                inputs.append(anywhere_in(sent, count))
            else:
                inputs.append(acting_command(laws[index], now, past, self.lag, sent))
            commands.append(sent)
        self._region.put(count, commands)
        rates = self._rates.bounds(inputs)
        pace = stiffness(rates)
        if pace * time > 2.0 * STRIDE:
            raise ArithmeticError
        step = Step(last.reached, rates, time)

        stretch = Stretch(last, end, step.end)
        stretch.step, stretch.states, stretch.stiffness = step, step.box(), pace
        stretch.commands, stretch.inputs = commands, inputs
        if others:
            stretch.by_input = [
                vector_of([form.slope(count + index) for form in self._rates.forms])
                for index in range(len(inputs))
            ]
        for index, bound in enumerate(self._law_rates.bounds(inputs)):
            rate = step.range_of(bound)
            rate.include(0.0, 0.0)
            error = self._law_errors[index].magnitude()
            stretch.laws.append(LawBounds(step.range_of(laws[index]), rate, error))
        return stretch


def _include_earlier(bounds: LawBounds, index: int, last: Stretch, since: float) -> None:
    stretch: Stretch | None = last
    while stretch is not None and stretch.laws and stretch.end > since:
        bounds.include(stretch.laws[index])
        stretch = stretch.before


def _rates_of(stretch: Stretch) -> Box:
    return [law.rate for law in stretch.laws]


def _extrapolated(last: Stretch) -> Box:
    """A first guess: the set moves on as it did in the last step."""
    sides = last.reached.box()
    return sides if last.before is None else _onward(last.before.reached.box(), sides, 1.0)


def _onward(earlier: Box, later: Box, share: float) -> Box:
    """Holds `later`, and where its ends get if they move on by this share of their last move."""
    sides = copy_of(later)
    for index, side in enumerate(sides):
        low, high = side.low - earlier[index].low, side.high - earlier[index].high
        side.include(side.low + share * low, side.high + share * high)
    return sides


def _inflated(side: Interval, share: float, least: float) -> Interval:
    spare = share * (side.high - side.low) + least * (1.0 + side.magnitude())
    return Interval(side.low - spare, side.high + spare)


def _surrounds(outer: Box, inner: Box) -> bool:
    return all(outer[index].surrounds(inner[index]) for index in range(len(outer)))
