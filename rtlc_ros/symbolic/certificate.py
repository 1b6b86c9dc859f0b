"""Proves that a held command keeps every constraint for the horizon, or says what is missing."""

from math import factorial, inf
from typing import final

import sympy

from rtlc_ros.core.taylor import ROUNDING, least_top
from rtlc_ros.symbolic.config import ModelConfig
from rtlc_ros.symbolic.enclosure import Enclosure
from rtlc_ros.symbolic.interval import UNDEFINED, Interval, assign, assign_point, blank
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.program import Program, has_a_domain, named
from rtlc_ros.symbolic.proof import Proof, Shortfall
from rtlc_ros.symbolic.start import Start


@final
class Certificate(Proof):
    """Call `begin` after each measurement. Then any number of commands can be tried."""

    def __init__(self, model: Model, config: ModelConfig, start: Start) -> None:
        self._delay: float = config.actuator_delay
        # A prompt command acts for longer if the next one is late. A promise for ever covers that.
        self.horizon: float = config.horizon + (self._delay if model.backup_stands else 0.0)
        self.start = start
        self.drift, self.hold = Enclosure(model, start.given), Enclosure(model, start.given)
        self.drift_time = 0.0  # from the measurement until the command acts, at most
        self.acting = blank(len(model.states))  # holds the state at that moment
        # Noise or delay can make a kept constraint look broken. Then it is enough not to lower it.
        self.trusts_start: bool = model.is_uncertain or model.backup_stands
        self._over_hold = Program(
            start.given,
            named(model.state_symbols, self.hold.box),
            named(model.input_symbols, self.hold.inputs),
        )
        self._values = self._over_hold.add_all(model.constraints.values())
        self.constraints = [Constraint(model, name, self) for name in model.constraints]

    def begin(self) -> bool:
        """False if the state at which a command acts cannot be bounded."""
        self.drift_time = self.start.age + self._delay
        if self.drift_time == 0.0:
            assign(self.acting, self.start.measured)
            return True
        assign(self.drift.inputs, self.start.commands_within(self.drift_time))
        if not self.drift.cover(self.start.measured, self.drift_time):
            return False
        assign(self.acting, self.drift.box)
        return True

    def shortfalls(self, command: list[float]) -> list[Shortfall] | None:
        return self._shortfalls(command, [])

    def mends(self, command: list[float], broken: list[str], only: bool = False) -> bool:
        """Whether it raises each broken constraint, and unless `only`, keeps the others."""
        found = self._shortfalls(command, broken)
        return found is not None and all(only and each.name not in broken for each in found)

    def _shortfalls(self, command: list[float], broken: list[str]) -> list[Shortfall] | None:
        assign_point(self.hold.inputs, command)
        if not self.hold.cover(self.acting, self.horizon):
            return None
        found = []
        try:
            self._over_hold.run()
            for index in range(len(self._values)):
                if self._values[index].low >= 0.0:  # most constraints hold on the whole box
                    continue
                constraint = self.constraints[index]
                shortfall = constraint.shortfall(self, constraint.name in broken)
                if shortfall is not None:
                    found.append(shortfall)
        except UNDEFINED:
            return None
        return found


@final
class Constraint:
    """Every term is scaled by horizon^k / k!, so that time runs from 0 to 1."""

    def __init__(self, model: Model, name: str, owner: Certificate) -> None:
        states, inputs, expansion = model.state_symbols, model.input_symbols, model.expansions[name]
        given, command = owner.start.given, named(inputs, owner.hold.inputs)
        scales = [sympy.Rational(owner.horizon) ** k / factorial(k) for k in range(len(expansion))]
        terms = [
            sympy.Mul(scales[order], term, evaluate=False) if order else term
            for order, term in enumerate(expansion)
        ]
        self.name = name
        self._at_start = Program(given, command, named(states, owner.acting))
        self._lower = self._at_start.add_all(terms[:-2])
        self._top = self._at_start.add(terms[-2])
        self._over_hold = Program(given, command, named(states, owner.hold.box))
        self._remainder = self._over_hold.add(terms[-1])
        self._over_hold.add_all(filter(has_a_domain, terms))  # raises at a kink or a pole
        self._as_measured = Program(given, command, named(states, owner.start.measured))
        self._measured = self._as_measured.add(terms[0])
        self._over_drift = Program(
            given, named(inputs, owner.drift.inputs), named(states, owner.acting)
        )
        self._rate = self._over_drift.add(expansion[1])
        share, self._share = sympy.Dummy(), Interval()
        self._steering = Program(given, command, named(states, owner.acting), {share: self._share})
        self._gains = self._steering.add_all(
            [
                scales[-2] * expansion[-2].diff(u) + share * scales[-1] * expansion[-1].diff(u)
                for u in inputs
            ]
        )

    def shortfall(self, owner: Certificate, must_rise: bool) -> Shortfall | None:
        self._over_hold.run()
        self._at_start.run()
        lower = [term.low for term in self._lower]
        if lower:
            lower[0] = 0.0 if must_rise else self._room(owner, lower[0])
        needed, share = least_top(lower, self._remainder.low)
        amount = needed - self._top.low
        if amount < 0.0 or (amount == 0.0 and not must_rise):
            return None
        self._share.put(share, share)
        self._steering.run()
        gains = [gain.middle() for gain in self._gains]
        return Shortfall(self.name, amount if amount < inf else inf, gains)

    def _room(self, owner: Certificate, least: float) -> float:
        """How far the constraint may fall from where the command begins to act."""
        if owner.drift_time > 0.0:
            # The mean-value theorem is tighter than the box for a drift along the boundary.
            self._as_measured.run()
            self._over_drift.run()
            value, loss = self._measured.low, owner.drift_time * min(self._rate.low, 0.0)
            least = max(least, value + loss - ROUNDING * (abs(value) - loss))
        return max(least, 0.0) if owner.trusts_start else least
