"""Finds the certified command nearest to the nominal.

QPs only propose. Whatever is returned as safe has passed the certificate itself.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import inf

from rtlc_ros.core.qp import BoxQp, Row
from rtlc_ros.symbolic.certificate import Certificate, Shortfall, Start
from rtlc_ros.symbolic.model import Model

Command = list[float]

# Each round's rows ask for this share more than the shortfall, so that the rounds end.
OVERSHOOTS = (0.0, 0.5, 1.0, 2.0, 4.0)
RESERVE = 1e-4  # of the inputs' ranges, so that a constraint does not decay into rounding noise
RESCUE_ROUNDS = 3
MAX_CORNERS = 8
BISECTIONS = 10


class CommandSearch:
    def __init__(self, model: Model, certificate: Certificate, qp: BoxQp) -> None:
        self._model, self._shortfalls, self._qp = model, certificate.shortfalls, qp
        self._ranges = [high - low for low, high in zip(model.lower, model.upper, strict=True)]
        self.resting = qp.clip(model.fallback or [0.0] * len(model.inputs))

    def nearest(self, start: Start, nominal: Command) -> tuple[Command, bool, str]:
        """(A command, whether it is certified, the constraint that stood in the way)."""
        command, obstacle = self._qp.clip(nominal), ""
        rows: list[Row] = []
        for overshoot in OVERSHOOTS:
            shortfalls = self._shortfalls(start, command)
            if shortfalls == []:
                return command, True, obstacle
            if shortfalls is None:
                break
            obstacle = shortfalls[0][0]
            for shortfall in shortfalls:
                rows.append(self._row(shortfall, command, overshoot))
            proposal = self._qp.nearest(nominal, rows)
            if proposal is None:
                break
            command = proposal

        # The rows are only first-order, so a command may exist although they admit none.
        least_violating = self._least_violating(start)
        for anchor in self._anchors(least_violating):
            if self._shortfalls(start, anchor) == []:
                return self._approach(start, anchor, command), True, obstacle
        return self.resting.copy() if self._model.fallback else least_violating, False, obstacle

    def _row(self, shortfall: Shortfall, command: Command, overshoot: float) -> Row:
        _, amount, gains = shortfall
        reach = present = 0.0
        for gain, value, span in zip(gains, command, self._ranges):
            reach += abs(gain) * span
            present += gain * value
        # Out of reach: ask for more than any command gives, which points to the best corner.
        wanted = (
            amount * (1.0 + overshoot) + RESERVE * reach if amount < inf else 2 * reach + RESERVE
        )
        return gains, present + wanted

    def _least_violating(self, start: Start) -> Command:
        command = self.resting.copy()
        rows: list[Row] = []
        for _ in range(RESCUE_ROUNDS):
            if not (shortfalls := self._shortfalls(start, command)):
                break
            rows += [self._row(shortfall, command, 0.5) for shortfall in shortfalls]
            command = self._qp.least_violating(command, rows)
        return command

    def _anchors(self, least_violating: Command) -> Iterator[Command]:
        yield least_violating
        corners = product(*zip(self._model.lower, self._model.upper, strict=True))
        yield from map(list, islice(corners, MAX_CORNERS))

    def _approach(self, start: Start, safe: Command, unsafe: Sequence[float]) -> Command:
        for _ in range(BISECTIONS):
            middle = [(a + b) / 2 for a, b in zip(safe, unsafe, strict=True)]
            if self._shortfalls(start, middle) == []:
                safe = middle
            else:
                unsafe = middle
        return safe
