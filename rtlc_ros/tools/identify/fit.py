"""Least squares on the measured speed, and which values the drive rules out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from rtlc_ros.tools.identify.models import LONGEST_DELAY, Model, Values
from rtlc_ros.tools.identify.signals import Floats

RULED_OUT = 9.0  # times the variance, added to the squares: three standard deviations
TRAIT_SHOWN = 14.0  # likewise, by leaving a trait out
FINEST = 1e-4  # m/s; no sensor is believed to be better
STEP_WINDOW = 1.0  # s on each side of a step
MAX_STEPS = 200
RIVALS = {"floor": "grip", "grip": "floor"}  # a vehicle has one or the other


class Solution(NamedTuple):
    values: Values
    squares: float
    jacobian: Floats  # by steps of the unknowns that were free


class Fit:
    """The simplest model that explains the drive."""

    def __init__(self, model: Model) -> None:
        self.model = model
        guess = {name: unknown.guess for name, unknown in model.unknowns.items()}
        plain = {name: guess[name] for name in guess if name not in model.traits}
        delays = np.linspace(0.0, LONGEST_DELAY, 14).tolist()
        plain = min(({**plain, "delay": delay} for delay in delays), key=self._squares)
        model.adapt(plain := self._solve(plain).values)
        start = {**guess, "delay": max(plain["delay"], 0.0)}
        rivals = [self._solve(_without(start, name)) for name in RIVALS if name in start]
        self._take(min(rivals or [self._solve(start)], key=lambda rival: rival.squares))
        self._simplify()
        if self._finds("slowness") | self._finds("rising_lag"):
            self._simplify()

    def rules_out(self, name: str, value: float) -> bool:
        """Whether the fit is clearly worse with that value, whatever the other unknowns are."""
        # Braking is what counts, so the way that it speeds up must not vouch for it.
        start = {"rising_lag": self.values["lag"], **self.values, name: value}
        if other := {"lag": "delay", "delay": "lag"}.get(name):  # their sum is known best
            start[other] -= value - self.values[name]
        rival = {RIVALS.get(each, each): start[each] for each in start}
        return all(
            self._solve(values, name).squares > self._best.squares + RULED_OUT * self.variance
            for values in ([start] if rival == start else [start, rival])
        )

    def doubt(self, quantity: Callable[[Values], float]) -> float:
        """The standard deviation of a function of the unknowns."""
        jacobian, here = self._best.jacobian, quantity(self.values)
        slopes = np.array([quantity(self._stepped(self.values, n)) - here for n in self.values])
        return float(np.linalg.norm(slopes @ np.linalg.pinv(jacobian)) * np.sqrt(self.variance))

    def lateness(self) -> tuple[Floats, Floats]:
        """How much later than the model the vehicle answered each step, and the doubt of that."""
        time, found = self.model.speed.time, []
        predicted = self.model.predicted(self.values)
        later = self.model.predicted(self._stepped(self.values, "delay")) - predicted
        later /= self.model.unknowns["delay"].step
        for step in self._steps() + self.values["delay"]:
            near = slice(*np.searchsorted(time, [step - STEP_WINDOW, step + STEP_WINDOW]))
            since = time[near] - step
            if len(since) >= max(1.8 * STEP_WINDOW / self.model.sample, 8):
                terms = np.column_stack([later[near], np.vander(since, 3)])
                weights, missed = np.linalg.pinv(terms), (self.model.speed.value - predicted)[near]
                noise = np.std(missed - terms @ (weights @ missed), ddof=4).clip(self.noise)
                found.append((weights[0] @ missed, noise * np.linalg.norm(weights[0])))
        late, doubt = np.reshape(found, (-1, 2)).T
        return late, doubt

    def _simplify(self) -> None:
        self._take(self._solve(self.values))
        for trait in (trait for trait in self.model.traits if trait in self.values):
            simpler = self._solve(_without(self.values, trait))
            if simpler.squares < self._best.squares + TRAIT_SHOWN * self.variance:
                self._take(simpler)
        self._take(self._solve(self.values))

    def _finds(self, trait: str) -> bool:
        """A long lag hides a rate limit from the search, so look again from a short one."""
        if trait in self.values:
            return False
        lag = self.values["lag"]
        guess = lag if trait == "rising_lag" else 4 * lag / np.ptp(self.model.commands.value)
        richer = self._solve({**self.values, "lag": lag / 2, trait: guess})
        if is_found := richer.squares < self._best.squares - TRAIT_SHOWN * self.variance:
            self._take(richer)
        return is_found

    def _steps(self) -> Floats:
        time, value = self.model.commands
        falls = -np.diff(value) * np.where(self.model.is_speed, np.sign(value[:-1]), 1.0)
        largest = np.argsort(-falls)[:MAX_STEPS]
        return time[1:][largest[falls[largest] > np.ptp(value) / 5]]

    def _take(self, solution: Solution) -> None:
        self.values = solution.values
        self.model.adapt(self.values)
        self._best = solution._replace(squares=self._squares(self.values))
        self.residuals = left = self.model.residuals(self.values)[: len(self.model.speed.time)]
        self.noise = max(float(np.sqrt(np.mean(left**2))), FINEST)
        # Errors count for more if they gather at the steps, or if neighbours share them.
        telling = solution.jacobian[: len(left), 0] ** 2 + 1e-30
        at_steps = max(float(np.average(left**2, weights=telling)), self.noise**2)
        shared = np.clip(np.mean(left[1:] * left[:-1]) / self.noise**2, 0.0, 0.9)
        self.variance = float(at_steps * (1 + shared) / (1 - shared))

    def _squares(self, values: Values) -> float:
        return float(np.square(self.model.residuals(values)).sum())

    def _stepped(self, values: Values, name: str) -> Values:
        return {**values, name: values[name] + self.model.unknowns[name].step}

    def _solve(self, start: Values, fixed: str = "") -> Solution:
        names = [name for name in start if name != fixed]
        _, low, high, step = np.array([self.model.unknowns[name] for name in names]).T

        def named(steps: Floats) -> Values:
            return {**start, **dict(zip(names, (steps * step).tolist(), strict=True))}

        def jacobian(steps: Floats) -> Floats:
            values, residuals = named(steps), self.model.residuals
            moved = [residuals(self._stepped(values, name)) for name in names]
            return np.transpose(moved - residuals(values))

        first = np.clip([start[name] for name in names], low + step / 10, high - step / 10) / step
        found = least_squares(
            lambda steps: self.model.residuals(named(steps)),
            *(first, jacobian, (low / step, high / step)),
            ftol=max(0.2 / len(self.model.speed.time), 1e-5),
            xtol=1e-6,
            max_nfev=25,
        )
        return Solution(named(found.x), 2 * found.cost, found.jac)


def _without(values: Values, trait: str) -> Values:
    return {name: value for name, value in values.items() if name != trait}
