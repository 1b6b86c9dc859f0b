"""Finds the proved command nearest to the nominal.

QPs only propose. Whatever is returned as safe has passed the proof itself.
"""

from itertools import islice, product
from math import inf
from typing import Final, final

from rtlc_ros.core.qp import BoxQp, Row
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.proof import Proof, Shortfall

Command = list[float]

# Each round's rows ask for this share more than the shortfall, so that the rounds end.
OVERSHOOTS: Final = [0.0, 0.5, 1.0, 2.0, 4.0]
RESERVE: Final = 1e-4  # of the inputs' ranges, so that a constraint does not decay into rounding
RESCUE_ROUNDS: Final = 3
MAX_CORNERS: Final = 8
NARROWING: Final = 1e-3  # of a bisection's first bracket
FINEST: Final = 1e-6  # of the inputs' ranges; rounding would stall a finer bisection


@final
class Found:
    def __init__(self, command: Command) -> None:
        self.command = command
        self.is_proved = False
        self.obstacle = ""  # the constraint that stood in the way
        self.refused = command  # the last command that failed


@final
class CommandSearch:
    def __init__(self, model: Model, proof: Proof, qp: BoxQp) -> None:
        self._proof, self._qp = proof, qp
        limits = list(zip(model.lower, model.upper, strict=True))
        self._ranges: list[float] = [high - low for low, high in limits]
        self._corners: list[Command] = [list(at) for at in islice(product(*limits), MAX_CORNERS)]
        self._resting: Command = list(model.resting)

    def nearest(self, nominal: Command) -> Found:
        """If nothing is proved, the least violating command."""
        found = self.by_rows(nominal, OVERSHOOTS, RESERVE)
        if found.is_proved:
            return found
        # The rows are only first-order, so a command may exist although they admit none.
        proposal, found.command = found.command, self._least_violating()
        for anchor in [found.command, *self._corners]:
            if self._proof.proves(anchor):
                resolution = max(NARROWING * self.distance(anchor, proposal), FINEST)
                found.command = self.approach(anchor.copy(), proposal, resolution)
                found.is_proved = True
                break
        return found

    def by_rows(self, nominal: Command, overshoots: list[float], reserve: float) -> Found:
        """Newton's method: each shortfall becomes a row of a QP, whose answer is tried next."""
        found = Found(self._qp.clip(nominal))
        rows: list[Row] = []
        for overshoot in overshoots:
            shortfalls = self._proof.shortfalls(found.command)
            if shortfalls is not None and not shortfalls:
                found.is_proved = True
                break
            found.refused = found.command
            if shortfalls is None:
                break
            found.obstacle = shortfalls[0].name
            for shortfall in shortfalls:
                rows.append(self._row(shortfall, found.command, overshoot, reserve))
            proposal = self._qp.nearest(nominal, rows)
            if proposal is None:
                break
            found.command = proposal
        return found

    def approach(self, safe: Command, unsafe: Command, resolution: float) -> Command:
        """Bisection, until the two are within this share of the inputs' ranges."""
        while self.distance(safe, unsafe) > resolution:
            middle = between(safe, unsafe, 0.5)
            if self._proof.proves(middle):
                safe = middle
            else:
                unsafe = middle
        return safe

    def distance(self, first: Command, second: Command) -> float:
        """The largest difference in any input, as a share of its range."""
        largest = 0.0
        for index, span in enumerate(self._ranges):
            if span > 1e-9 * abs(first[index]):  # a narrower range cannot be halved for long
                largest = max(largest, abs(first[index] - second[index]) / span)
        return largest

    def _row(self, shortfall: Shortfall, command: Command, overshoot: float, reserve: float) -> Row:
        reach = present = 0.0
        for index, gain in enumerate(shortfall.gains):
            reach += abs(gain) * self._ranges[index]
            present += gain * command[index]
        if shortfall.amount == inf:  # ask for more than any command gives: that is the best corner
            return shortfall.gains, present + 2.0 * reach + reserve
        return shortfall.gains, present + shortfall.amount * (1.0 + overshoot) + reserve * reach

    def _least_violating(self) -> Command:
        command = self._resting.copy()
        rows: list[Row] = []
        for _ in range(RESCUE_ROUNDS):
            shortfalls = self._proof.shortfalls(command)
            if not shortfalls:
                break
            rows += [self._row(shortfall, command, 0.5, RESERVE) for shortfall in shortfalls]
            command = self._qp.least_violating(command, rows)
        return command


def between(start: Command, end: Command, share: float) -> Command:
    return [start[index] + share * (end[index] - start[index]) for index in range(len(start))]
