"""Linear bounds on expressions, valid throughout a box of states and inputs (Lemma 1)."""

from collections.abc import Iterable
from typing import Final, final

from rtlc_ros.symbolic.backup.matrix import Vector
from rtlc_ros.symbolic.interval import Box, Interval, blank
from rtlc_ros.symbolic.lie import Linearisation, offset
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.program import Program, Variables, has_a_domain, named

# Of the summed sizes of all terms. It covers 8,000 roundings: those made here, and those made
# wherever a bound is used.
ROUNDING: Final = 2.0**-40


@final
class Linear:
    """A quantity lies within `error` of constant + slopes . state."""

    def __init__(self, constant: float, slopes: Vector, error: float) -> None:
        self.constant = constant
        self.slopes = slopes
        self.error = error


@final
class Region:
    """A box of the states and then the inputs, split into its centre and the offsets from that."""

    def __init__(self, model: Model, given: Variables) -> None:
        symbols = model.state_symbols + model.input_symbols
        self.state_count = len(model.states)
        self.box, self.centre, self.offsets = (blank(len(symbols)) for _ in range(3))
        offsets = named(map(offset, range(len(symbols))), self.offsets)
        self.in_box = {**given, **named(symbols, self.box), **offsets}
        self.at_centre = {**given, **named(symbols, self.centre)}

    def put(self, first: int, sides: Box) -> None:
        for place in range(len(sides)):
            side, index = sides[place], first + place
            middle = side.middle()
            self.box[index].put(side.low, side.high)
            self.centre[index].put(middle, middle)
            self.offsets[index].enclose(side.low - middle, side.high - middle)


@final
class Form:
    """The intervals of one expression's linearisation."""

    def __init__(self, source: Linearisation, at_centre: Program, in_box: Program) -> None:
        self.value = at_centre.add(source.expression)
        self.indices: list[int] = list(source.slopes)
        self.slopes = at_centre.add_all(source.slopes.values())
        self.remainder = in_box.add(source.remainder)
        if has_a_domain(source.expression):  # this raises at a kink or a pole
            in_box.add_all([source.expression, *source.slopes.values()])

    def slope(self, index: int) -> float:
        for place in range(len(self.indices)):
            if self.indices[place] == index:
                return self.slopes[place].middle()
        return 0.0


@final
class Linearised:
    def __init__(self, sources: Iterable[Linearisation], region: Region) -> None:
        self._region = region
        self._at_centre, self._in_box = Program(region.at_centre), Program(region.in_box)
        self.forms = [Form(source, self._at_centre, self._in_box) for source in sources]

    def bounds(self, inputs: list[Linear]) -> list[Linear]:
        """In terms of the state alone, given such bounds on the inputs."""
        self._at_centre.run()
        self._in_box.run()
        return [self._bound(form, inputs) for form in self.forms]

    def _bound(self, form: Form, inputs: list[Linear]) -> Linear:
        region, count = self._region, self._region.state_count
        constant = form.value.middle() + form.remainder.middle()
        error = form.value.radius() + form.remainder.radius()
        size = form.value.magnitude() + form.remainder.magnitude()
        slopes = Vector(count)
        for place in range(len(form.indices)):
            index, exact = form.indices[place], form.slopes[place]
            slope = exact.middle()
            constant -= slope * region.centre[index].low
            error += exact.radius() * region.offsets[index].magnitude()
            size += exact.magnitude() * region.box[index].magnitude()
            if index < count:
                slopes.put(index, slope)  # the states come first, so nothing is overwritten
                continue
            inner = inputs[index - count]
            constant += slope * inner.constant
            error += abs(slope) * inner.error
            slopes.add(slope, inner.slopes)
        return Linear(constant, slopes, error + ROUNDING * size)


def anywhere_in(side: Interval, state_count: int) -> Linear:
    return Linear(side.middle(), Vector(state_count), side.radius() + ROUNDING * side.magnitude())
