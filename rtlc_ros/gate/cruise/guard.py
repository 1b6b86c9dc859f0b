"""The cruise filter as the cycle drives it: one state of several sources, and its monitors."""

from dataclasses import replace
from math import inf, isfinite, isnan, nan

from rtlc_ros.acc import AccConfig, ConfigError
from rtlc_ros.acc.alignment import AgeSmoother, after_braking, aligned, slack
from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.state import KEEPING_THE_GAP, NO_GAP, NO_ROOM, State, state_fault
from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core.decision import Decision, Warnings
from rtlc_ros.core.status import Fault
from rtlc_ros.gate.cruise.config import FilterConfig
from rtlc_ros.gate.cruise.drives import DRIVES, Drive, Scene
from rtlc_ros.gate.idle import STANDING
from rtlc_ros.gate.monitors import LeadMonitor
from rtlc_ros.sensing.lead import LeadState

UNKNOWN = Scene((nan, nan, nan))
ABOUT_THE_GAP = (KEEPING_THE_GAP, NO_ROOM)


class CruiseGuard:
    def __init__(self, config: FilterConfig) -> None:
        self._config, self._acc = config, _for_the_filter(config)
        self.drive: Drive = DRIVES[config.command.kind](self._acc, config.driving)
        self._smoother = AgeSmoother()
        self._judged: Scene | None = None  # in the last cycle
        self._restart_monitors()

    def configure(self, config: FilterConfig) -> None:
        if self._judged and config.acc != self._config.acc and not config.watchdog.shadow:
            self._refuse_a_lost_margin(config.acc, self._judged)
        acc = _for_the_filter(config)
        self._config, self._acc, self.drive = config, acc, self.drive.changed(acc, config.driving)
        self._restart_monitors()

    def step(
        self, state: LeadState | None, nominal: Nominal[float], elapsed: float, now: int
    ) -> Decision[float]:
        drive = self.drive
        if isfinite(drive.sent):
            self._brakes.record(drive.sent, drive.sent_soft, elapsed)
            if self._sign:
                self._sign.record(drive.sent, elapsed)
        if state and self._backs_away_from_the_unseen(state, nominal.value):
            state = state._replace(values=(state.values[0], -inf, 0.0))
        scene, fault, warnings = self._judge(state, now) if state else (UNKNOWN, None, 0)
        if state or self._judged:
            self._judged = scene
        decision = drive.step(scene, nominal, elapsed)
        if drive.check and drive.check.lies.lie:
            warnings |= Warnings.CONTRADICTION
        if drive.check and drive.check.is_inside:
            warnings |= Warnings.INSIDE_MIN_GAP
        decision.speed, decision.warnings = scene.state[0], warnings
        if fault:
            decision.status, decision.reason = fault
        elif state and state.detail and decision.reason.startswith(ABOUT_THE_GAP):
            decision.reason += f" [{state.detail}]"
        return decision

    def backup(self) -> float:
        return self.drive.full_braking

    def gentle_stop(
        self, state: LeadState | None, last: Nominal[float] | None, elapsed: float
    ) -> Nominal[float]:
        if last is None:
            return Nominal(self.backup())
        speed = state.values[0] if state else nan
        return Nominal(self.drive.gentle_stop(speed, last.value, elapsed))

    def stands(self, state: LeadState) -> bool:
        return abs(state.values[0]) <= self._acc.speed_error + STANDING

    def note_sent(self, command: Nominal[float]) -> None:
        self.drive.note_sent(command)
        if not command.is_finite:
            self._restart_monitors()

    def reset(self) -> None:
        self.drive.reset()
        self.drive.sent, self._judged = nan, None
        self._restart_monitors()

    def _backs_away_from_the_unseen(self, state: LeadState, nominal: float) -> bool:
        """A wall that is too near to measure blinds a scanner. Reversing needs no view ahead."""
        config = self._config
        reverses = nominal < 0.0 and config.driving.allow_reverse and config.command.kind == "speed"
        return reverses and isnan(state.values[1]) and bool(state.detail)

    def _judge(self, sensed: LeadState, now: int) -> tuple[Scene, Fault | None, int]:
        """(The scene for the filter, its fault, the assumptions that it breaks)."""
        bounds, state, ages, warnings = self._bounds, sensed.values, sensed.ages, 0
        if self._sign and isfinite(state[0]) and self._sign.is_exceeded(state[0], ages[0]):
            warnings, state = Warnings.SPEED_SIGN, (abs(state[0]), *state[1:])
        if state[0] < 0.0 and self._config.driving.allow_reverse:
            state = (0.0 if isfinite(state[0]) else nan), *state[1:]
        if fault := state_fault(bounds, state, ages[0], sensed.others):
            if fault == NO_GAP and sensed.detail:
                fault = fault[0], sensed.detail
            return UNKNOWN, fault, warnings
        if self._brakes.is_exceeded(state[0], ages[0]):
            warnings |= Warnings.WEAK_BRAKES
        if sensed.lead_speed_time and self._lead.is_exceeded(state, sensed.lead_speed_time):
            warnings |= Warnings.LEAD_BRAKES_HARDER
        return self._at_one_time(state, sensed, now), None, warnings

    def _at_one_time(self, state: State, sensed: LeadState, now: int) -> Scene:
        acc, ages = self._acc, sensed.ages
        waited = self._smoother.wait(ages[2], now)
        if self.drive.check:
            self.drive.check.allow(*slack(acc, ages, waited))

        def moved(state: State) -> State:
            if not ages[0] == ages[1] == ages[2]:
                state = aligned(acc, state, ages)
            return after_braking(acc, state, waited)

        others = tuple(moved((state[0], *other))[1:] for other in sensed.others)
        return Scene(moved(state), ages[0], others)

    def _refuse_a_lost_margin(self, new: AccConfig, scene: Scene) -> None:
        """Commands in flight were proved with the old settings, and may need all of their stop."""
        # A larger min_gap is a new promise, and only brakes more. The old one is what must hold.
        new = replace(new, min_gap=min(new.min_gap, self._acc.min_gap))
        before, after = (self._margin_after_hold(acc, scene) for acc in (self._acc, new))
        weaker_brakes = new.max_decel < self._acc.max_decel
        if after < min(before, 0.0) or (weaker_brakes and after != after):
            found = f"would make the margin {after:.2f} m" if after == after else "needs a state"
            raise ConfigError(f"this change {found}. Try again with more room ahead")

    def _margin_after_hold(self, config: AccConfig, scene: Scene) -> float:
        """At the latest time that the next cycle may come."""
        hold = self._acc.horizon
        later = scene._replace(age=scene.age + hold)
        timeout = min(later.age + config.state_timeout, 60.0)
        config = replace(config, state_timeout=timeout, solver="exact")
        trial = self.drive.changed(config, self._config.driving)
        return trial.step(later, Nominal(0.0), hold).margin

    def _restart_monitors(self) -> None:
        self._bounds, self._lead = Bounds(self._acc), LeadMonitor(self._acc)
        self._brakes, self._sign = self.drive.monitors()


def _for_the_filter(config: FilterConfig) -> AccConfig:
    """The watchdog judges each source's age. The filter must take any age that it lets through."""
    return replace(config.acc, state_timeout=max(config.sources.timeouts(config.acc.state_timeout)))
