"""Decides on a usable state and nominal, for a model with a backup."""

import gc
from math import isfinite
from typing import Final, final

from rtlc_ros.symbolic.backup.cover import Cover
from rtlc_ros.symbolic.backup.plan import MOST_STEPS, Plan
from rtlc_ros.symbolic.backup.section import Backup
from rtlc_ros.symbolic.config import ModelConfig
from rtlc_ros.symbolic.guard import (
    INFEASIBLE,
    LIMITED,
    HorizonGuard,
    Outcome,
    mending,
    proved,
    unproved,
)
from rtlc_ros.symbolic.model import Model
from rtlc_ros.symbolic.points import Function
from rtlc_ros.symbolic.search import Command, CommandSearch, Found, between
from rtlc_ros.symbolic.start import Start

# A plan costs far more than a horizon, so the search is coarser.
OVERSHOOTS: Final = [0.0, 0.5, 0.0]
RESERVE: Final = 0.005  # of the inputs' ranges
RESOLUTION: Final = 0.02  # of the inputs' ranges
UNBOUNDED: Final = (
    "no plan can be bounded: the states may leave the model's domain, or change too fast to "
    f"follow in {MOST_STEPS} steps"
)


@final
class BackupGuard(HorizonGuard):
    """Sends the nearest command whose plan is proved, or else the backup."""

    def __init__(self, model: Model, backup: Backup, config: ModelConfig, start: Start) -> None:
        super().__init__(model, config, start)
        self._plan = Plan(model, backup, config, start)
        self._plans = CommandSearch(model, self._plan, self.qp)
        self._cover = Cover(model, backup, config, start)
        self._law = Function(model.state_symbols, backup.control, start.given)
        self._needs_state: bool = not all(law.is_number for law in backup.control)
        self._period: float = config.period
        self._delay: float = config.actuator_delay
        self._freshness: float = config.horizon + config.max_age

    def decide(self, state: list[float], nominal: Command) -> Outcome:
        # A plan makes thousands of objects and no cycle. They would set off collections, and a
        # full one takes 50 ms with SymPy loaded.
        collecting = gc.isenabled()
        gc.disable()
        try:
            return self._decide(state, nominal)
        finally:
            if collecting:
                gc.enable()

    def _decide(self, state: list[float], nominal: Command) -> Outcome:
        broken = self.broken()
        freshness = self._begin(broken)
        if broken:
            return self._recover(state, nominal, broken)
        found = self._nearest(nominal, self.backup(state))
        if found.is_proved:
            self._cover.renew(self._plan.proved, freshness)
            if found.command != nominal and found.command != self.qp.clip(nominal):
                return found.command, LIMITED, _keeping(found)
            return proved(found, nominal)
        if self._cover.follow_backup():
            return self.backup(state), LIMITED, f"{_keeping(found)}, by the backup"
        return self.backup(state), INFEASIBLE, unproved(found, []) if found.obstacle else UNBOUNDED

    def admits(self, state: list[float]) -> bool:
        self._begin([])
        return not self.broken() and self._plan.proves(self.backup(state))

    def backup(self, state: list[float]) -> Command:
        command = self._law.at(state) if self._needs_state else self.resting
        return self.qp.clip(command) if all(map(isfinite, command)) else self.resting.copy()

    def continue_from(self, other: HorizonGuard) -> None:
        if isinstance(other, BackupGuard):
            self._cover.continue_from(other._cover)

    def note_cycle(self, elapsed: float) -> None:
        self._cover.note_cycle(elapsed)

    def lose_cover(self) -> None:
        self._cover.end()

    def lose_state(self) -> None:
        if self._needs_state:
            self._cover.end()

    def _begin(self, exempt: list[str]) -> float:
        # A state older than the settings allow for is unlikely to be the last such.
        freshness = max(self._freshness, self.start.age + self._period)
        self._plan.begin(freshness + self._delay, exempt)
        return freshness

    def _nearest(self, nominal: Command, backup: Command) -> Found:
        """The last plan that is proved is that of the command returned."""
        found = self._plans.by_rows(nominal, OVERSHOOTS, RESERVE)
        safe, unsafe = found.command, found.refused
        if found.is_proved:
            # Newton's method usually lands near the edge. One try shows whether it has.
            distance = self._plans.distance(safe, unsafe)
            if distance <= RESOLUTION:
                return found
            safe = between(safe, unsafe, RESOLUTION / distance)
            if not self._plan.proves(safe):
                return found
        elif unsafe != backup and self._plan.proves(backup):
            safe = backup
        else:
            return found
        found.command, found.is_proved = self._plans.approach(safe, unsafe, RESOLUTION), True
        return found

    def _recover(self, state: list[float], nominal: Command, broken: list[str]) -> Outcome:
        """The nominal must raise what is broken, and its plan must keep the other constraints."""
        self._cover.end()
        command = self.qp.clip(nominal)
        mends = self.certificate.begin() and self.certificate.mends(command, broken, only=True)
        if mends and self._plan.proves(command):
            return mending(command, nominal, broken)
        return self.backup(state), INFEASIBLE, unproved(Found(command), broken)


def _keeping(found: Found) -> str:
    return f"keeping '{found.obstacle}'" if found.obstacle else "keeping the plan provable"
