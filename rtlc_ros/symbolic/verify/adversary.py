"""A planner, disturbances and sensor errors that all work to break one constraint."""

from rtlc_ros.symbolic.lie import Derivatives
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.points import Function
from rtlc_ros.symbolic.start import given_values
from rtlc_ros.symbolic.verify.loop import Moves, State


class Adversary:
    """It judges a move by the first of the constraint's derivatives that the move changes."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._limits = [*zip(model.lower, model.upper, strict=True), *model.disturbances.values()]
        self._outlooks: dict[str, Function] = {}

    def against(self, constraint: str, time: float, state: State) -> Moves:
        """Each at its worst limit. The first measurement is exact: it was the one admitted."""
        model, outlook = self._model, self._outlook(constraint)
        point = [*state, *((low + high) / 2 for low, high in self._limits)]

        def rises(index: int, low: float, high: float) -> bool:
            before, after = point[:index], point[index + 1 :]
            return outlook.at([*before, high, *after]) > outlook.at([*before, low, *after])

        for index, (low, high) in enumerate(self._limits, len(state)):
            point[index] = low if rises(index, low, high) else high
        errors = [0.0] * len(state)
        for index, (value, error) in enumerate(zip(state, model.state_errors, strict=True)):
            if error and time:  # things look safer than they are
                errors[index] = error if rises(index, value - error, value + error) else -error
        moves = point[len(state) :]
        return Moves(moves[: len(model.inputs)], moves[len(model.inputs) :], errors)

    def _outlook(self, name: str) -> Function:
        if name not in self._outlooks:
            model = self._model
            # Declaring no disturbances makes them constants, which can then be chosen.
            steady = Derivatives(model.rates, model.input_symbols, (), {})
            terms = steady.expansion(model.constraints[name])
            symbols = model.state_symbols + model.input_symbols + model.disturbance_symbols
            self._outlooks[name] = Function(symbols, terms, given_values(model))
        return self._outlooks[name]
