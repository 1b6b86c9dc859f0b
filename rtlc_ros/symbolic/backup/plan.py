"""Proves a plan: the commands in flight, then the candidate, then the backup until rest."""

from math import inf
from typing import Final, final

from rtlc_ros.symbolic.backup.conditions import Conditions, Miss
from rtlc_ros.symbolic.backup.flow import Flow, Stretch
from rtlc_ros.symbolic.backup.matrix import row_times
from rtlc_ros.symbolic.backup.section import Backup
from rtlc_ros.symbolic.backup.zonotope import from_box
from rtlc_ros.symbolic.config import ModelConfig
from rtlc_ros.symbolic.interval import UNDEFINED, Box, Interval, copy_of
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.proof import Proof, Shortfall
from rtlc_ros.symbolic.start import Start

SETTLING: Final = 3  # lags for which a backup that uses the state must act before rest counts
STEPS: Final = 30  # in the backup's duration, unless the dynamics need more
FINE_ENOUGH: Final = 0.1  # s; a shorter duration gets fewer steps, each up to one horizon long
MOST_STEPS: Final = 500


@final
class Plan(Proof):
    """Call `begin` after each measurement. Then any number of commands can be tried."""

    def __init__(self, model: Model, backup: Backup, config: ModelConfig, start: Start) -> None:
        self._start = start
        self._flow = Flow(model, backup, start.given)
        self._conditions = Conditions(model, backup, start.given)
        self._horizon: float = config.horizon
        self._delay: float = config.actuator_delay
        self._duration: float = backup.duration
        self._uses_state: bool = backup.uses_state
        self._longest_step = max(self._duration / STEPS, min(self._horizon, FINE_ENOUGH))
        self._now: Stretch | None = None
        self._in_flight: Box = []
        self._exempt: list[str] = []
        self._either: Box = []  # the candidate, or a command in flight
        self._candidate: Box = []
        # Moments of the plan: the candidate has arrived, it has been replaced, rest begins to
        # count, and rest is due.
        self._arrived = self._replaced = self._settled = self._deadline = 0.0
        self.proved: Stretch | None = None  # the end of the last plan that was proved

    def begin(self, lag: float, exempt: list[str]) -> None:
        """Follows the state from its measurement to now. `exempt` constraints are not checked."""
        start = self._start
        self._flow.lag, self._exempt = lag, exempt
        self._in_flight = start.commands_within(self._delay)
        self._arrived = start.age + self._delay
        self._replaced = self._arrived + self._horizon
        self._settled = self._replaced + (SETTLING * lag if self._uses_state else 0.0)
        self._deadline = max(self._replaced + self._duration, self._settled)
        sent = start.commands_within(self._arrived)
        last: Stretch | None = Stretch(None, 0.0, from_box(start.measured))
        for _ in range(MOST_STEPS):
            if last is None or last.end >= start.age:
                self._now = last
                return
            last = self._flow.advance(last, self._next_end(last, start.age), sent, False)
        self._now = None

    def proves(self, command: list[float]) -> bool:
        try:
            last = self._follow(command)
        except UNDEFINED:
            return False
        return last is self.proved

    def shortfalls(self, command: list[float]) -> list[Shortfall] | None:
        try:
            last = self._follow(command)
            return [] if last is self.proved else [self._shortfall(last)]
        except UNDEFINED:
            return None

    def _follow(self, command: list[float]) -> Stretch:
        """The stretch that ends the plan: at rest, and then it is `proved`, or at a miss."""
        self._candidate = [Interval(value, value) for value in command]
        self._either = copy_of(self._in_flight)
        for index, value in enumerate(command):
            self._either[index].include(value, value)
        last = self._now
        earlier: Miss | None = None
        for _ in range(MOST_STEPS):
            last = None if last is None else self._after(last)
            if last is None:
                break
            if self._conditions.broken(last, self._exempt) is not None:
                return last
            if last.end < self._settled:
                continue
            miss = self._conditions.restless(last)
            if miss is None:
                self.proved = last
            if miss is None or last.end >= self._deadline or _spreads(earlier, miss, last):
                return last
            earlier = miss
        raise ArithmeticError

    def _after(self, last: Stretch) -> Stretch | None:
        """The next cycle may come at once, so the backup may act in every stretch."""
        if last.end < self._arrived:
            end, others = self._arrived, self._either
        elif last.end < self._replaced:
            end, others = self._replaced, self._candidate
        else:
            end, others = self._deadline, []
        return self._flow.advance(last, self._next_end(last, end), others, True)

    def _shortfall(self, last: Stretch) -> Shortfall:
        """By how much to change a plan that failed in `last`. It is only a hint."""
        miss = self._conditions.broken(last, self._exempt)
        if miss is None:
            miss = self._conditions.restless(last)
            assert miss is not None
            return Shortfall(miss.name, miss.amount, self._gains(miss, last))
        # Follow a miss while the backup slows it. One that speeds up has no depth to find.
        pace = inf
        for _ in range(STEPS):
            later = self._after(last) if last.end < self._deadline else None
            deeper = None if later is None else self._conditions.broken(later, self._exempt)
            if later is None or deeper is None:
                break
            before, pace = pace, (deeper.amount - miss.amount) / (later.end - last.end)
            if not 0.0 < pace < before:
                break
            last, miss = later, deeper
        return Shortfall(miss.name, miss.amount, self._gains(miss, last))

    def _next_end(self, last: Stretch, end: float) -> float:
        return end if end - last.end < 1.3 * self._longest_step else last.end + self._longest_step

    def _gains(self, miss: Miss, at: Stretch) -> list[float]:
        """How the miss changes with the candidate, by the chain rule."""
        gains = miss.by_input if at.end <= self._replaced else [0.0] * len(miss.by_input)
        slopes = miss.bound.slopes
        stretch: Stretch | None = at
        while stretch is not None and stretch.step is not None and stretch is not self._now:
            if self._arrived < stretch.end <= self._replaced:
                pushed = row_times(slopes, stretch.step.response, 1.0)
                for index, effect in enumerate(stretch.by_input):
                    gains[index] += pushed.dot(effect)
            slopes = row_times(slopes, stretch.step.transition, 1.0)
            stretch = stretch.before
        return gains


def _spreads(earlier: Miss | None, miss: Miss, stretch: Stretch) -> bool:
    """Whether the set widens faster than it comes to rest. Following it on would waste time."""
    if earlier is None or earlier.name != miss.name:
        return False
    return miss.amount > earlier.amount and miss.is_for_spread(stretch)
