"""Whether the last plan that was proved still covers the backup (Lemma 6)."""

from typing import Final, final

from rtlc_ros.symbolic.backup.flow import Stretch
from rtlc_ros.symbolic.backup.section import Backup
from rtlc_ros.symbolic.config import ModelConfig
from rtlc_ros.symbolic.interval import UNDEFINED, Box
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.program import Program, named
from rtlc_ros.symbolic.start import Start

TICK: Final = 1e-9  # s; clocks are no finer


@final
class Cover:
    """It ends when an assumption of that proof is seen to fail."""

    def __init__(self, model: Model, backup: Backup, config: ModelConfig, start: Start) -> None:
        self._start = start
        self._horizon: float = config.horizon
        self._uses_state: bool = backup.uses_state
        self._as_measured = Program(start.given, named(model.state_symbols, start.measured))
        self._rest = self._as_measured.add_all([g.expression for g in backup.rest.values()])
        self._plan: Stretch | None = None
        self._time = 0.0  # since the plan's measurement
        self._freshness = 0.0  # the most that the plan allows for age and hold together
        self._backup_age = 0.0  # of the state behind the command in force

    def renew(self, plan: Stretch | None, freshness: float) -> None:
        self._plan, self._freshness = plan, freshness
        self._time, self._backup_age = self._start.age, 0.0

    def continue_from(self, other: "Cover") -> None:
        self._plan, self._freshness = other._plan, other._freshness
        self._time, self._backup_age = other._time, other._backup_age

    def end(self) -> None:
        self._plan = None

    def note_cycle(self, elapsed: float) -> None:
        self._time += elapsed
        if elapsed > self._horizon + TICK or self._backup_age + elapsed > self._freshness + TICK:
            self.end()

    def follow_backup(self) -> bool:
        """The backup goes out for the present measurement. Is that covered?"""
        measured_at = self._time - self._start.age
        if self._uses_state:
            self._backup_age = self._start.age
            if measured_at < -TICK or self._backup_age > self._freshness:
                self.end()
        if self._plan is not None and not self._foresaw(self._plan, measured_at):
            self.end()
        return self._plan is not None

    def _foresaw(self, stretch: Stretch, time: float) -> bool:
        if time > stretch.end:
            try:
                self._as_measured.run()
            except UNDEFINED:
                return False
            return all(value.high >= 0.0 for value in self._rest)
        while stretch.before is not None and stretch.before.end >= time and stretch.before.states:
            stretch = stretch.before
        return time < 0.0 or _overlap(stretch.states, self._start.measured)


def _overlap(first: Box, second: Box) -> bool:
    return all(a.low <= b.high and b.low <= a.high for a, b in zip(first, second, strict=True))
