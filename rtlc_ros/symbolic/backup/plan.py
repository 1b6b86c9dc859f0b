"""Proves a plan: the commands in flight, then the candidate, then the backup until rest."""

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
        self._longest_step = max(self._duration, self._horizon) / STEPS
        self._now: Stretch | None = None
        self._in_flight: Box = []
        self._exempt: list[str] = []
        self.proved: Stretch | None = None  # the end of the last plan that was proved

    def begin(self, lag: float, exempt: list[str]) -> None:
        """Follows the state from its measurement to now. `exempt` constraints are not checked."""
        start = self._start
        self._flow.lag, self._exempt = lag, exempt
        self._in_flight = start.commands_within(self._delay)
        sent = start.commands_within(start.age + self._delay)
        last: Stretch | None = Stretch(None, 0.0, from_box(start.measured))
        for _ in range(MOST_STEPS):
            if last is None or last.end >= start.age:
                self._now = last
                return
            last = self._flow.advance(last, self._next_end(last, start.age), sent, False)
        self._now = None

    def shortfalls(self, command: list[float]) -> list[Shortfall] | None:
        try:
            return None if self._now is None else self._follow(self._now, command)
        except UNDEFINED:
            return None

    def _follow(self, last: Stretch, command: list[float]) -> list[Shortfall] | None:
        candidate = [Interval(value, value) for value in command]
        either = copy_of(self._in_flight)
        for index, value in enumerate(command):
            either[index].include(value, value)
        arrived = last.end + self._delay
        replaced = arrived + self._horizon
        settled = replaced + (SETTLING * self._flow.lag if self._uses_state else 0.0)
        deadline = max(replaced + self._duration, settled)
        worst: Miss | None = None
        worst_at = last
        for _ in range(MOST_STEPS):
            # The next cycle may come at once, so the backup may act from now on.
            if last.end < arrived:
                stretch = self._flow.advance(last, self._next_end(last, arrived), either, True)
            elif last.end < replaced:
                stretch = self._flow.advance(last, self._next_end(last, replaced), candidate, True)
            else:
                stretch = self._flow.advance(last, self._next_end(last, deadline), [], True)
            if stretch is None:
                break
            last = stretch
            miss = self._conditions.broken(last, self._exempt)
            if worst is not None and (miss is None or miss.amount <= worst.amount):
                break  # the deepest miss so far tells how much to change
            if miss is not None:
                worst, worst_at = miss, last
            elif last.end >= settled:
                miss = self._conditions.restless(last)
                if miss is None:
                    self.proved = last
                    return []
                if last.end >= deadline:
                    worst, worst_at = miss, last
            if last.end >= deadline:
                break
        if worst is None:
            return None
        return [Shortfall(worst.name, worst.amount, self._gains(worst, worst_at, replaced))]

    def _next_end(self, last: Stretch, end: float) -> float:
        return end if end - last.end < 1.3 * self._longest_step else last.end + self._longest_step

    def _gains(self, miss: Miss, at: Stretch, replaced: float) -> list[float]:
        """How the miss changes with the candidate, by the chain rule. It is only a hint."""
        gains = miss.by_input if at.end <= replaced else [0.0] * len(miss.by_input)
        slopes = miss.by_state
        stretch: Stretch | None = at
        while stretch is not None and stretch.step is not None and stretch is not self._now:
            if replaced - self._horizon < stretch.end <= replaced:
                pushed = row_times(slopes, stretch.step.response, 1.0)
                for index, effect in enumerate(stretch.by_input):
                    gains[index] += pushed.dot(effect)
            slopes = row_times(slopes, stretch.step.transition, 1.0)
            stretch = stretch.before
        return gains
