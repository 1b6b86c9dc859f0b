"""How a vehicle's speed follows from acceleration commands, and from speed commands."""

from abc import ABC, abstractmethod
from math import inf
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.ndimage import binary_erosion, binary_opening

from rtlc_ros.tools.identify.noise import scatter
from rtlc_ros.tools.identify.response import Pace, Response
from rtlc_ros.tools.identify.road import Road
from rtlc_ros.tools.identify.signals import Flags, Floats, Series

Values = dict[str, float]  # of the unknowns. A trait that the vehicle lacks is left out

LONGEST_DELAY = 2.0  # s
SETTLING = 2.0  # s from the first command, until what came before it no longer counts
SILENCE = 0.5  # s without a command or a reading, after which anything may have happened


class Unknown(NamedTuple):
    guess: float
    low: float
    high: float
    step: float  # a small change


class Model(ABC):
    """`speed` holds only the samples that the commands should explain."""

    traits: tuple[str, ...]  # the unknowns that a vehicle may lack, the least likely first
    is_speed: bool
    unknowns: dict[str, Unknown]

    def __init__(self, commands: Series, speed: Series) -> None:
        self.sample, self.all_times = speed.period, speed.time
        self.commands = commands.where(np.diff(commands.value, prepend=np.nan) != 0.0)
        self.is_used = self._usable(commands, speed)
        self.speed = speed.where(self.is_used)
        self.duration = len(self.speed.time) * min(self.sample, SILENCE)
        lag = Unknown(0.15, self.sample / 50, 4.0, self.sample / 50)
        delay = Unknown(0.1, -0.5, LONGEST_DELAY, self.sample / 20)
        self.unknowns = {"delay": delay, "lag": lag, "rising_lag": lag}

    @abstractmethod
    def predicted(self, values: Values) -> Floats: ...

    def residuals(self, values: Values) -> Floats:
        """One for each sample, and then any others."""
        return self.speed.value - self.predicted(values)

    def adapt(self, values: Values) -> None:  # noqa: B027
        """Learn what is not among the unknowns."""

    def _usable(self, commands: Series, speed: Series) -> Flags:
        ends = np.append(commands.time[1:], inf)
        silence = max(SILENCE, min(3 * commands.period, 2.0))
        lapses = (ends - commands.time > silence) & ~self._may_rest(commands)
        usable: Flags = (speed.time > commands.time[0] + SETTLING) & (
            speed.time <= commands.time[-1]
        )
        for start, end in zip(commands.time[lapses], ends[lapses], strict=True):
            usable[slice(*np.searchsorted(speed.time, [start, end + SETTLING]))] = False
        return usable

    def _may_rest(self, commands: Series) -> Flags:
        return np.zeros(len(commands.time), bool)

    def _response(self, targets: Floats, start: float, values: Values) -> Response:
        falling = Pace(values["lag"], values.get("slowness", 0.0))
        rising = Pace(values.get("rising_lag", falling.lag), values.get("rising_slowness", 0.0))
        return Response(Series(self.commands.time, targets), start, falling, rising, self.is_speed)

    def _add_rate_limits(self, guess: float) -> None:
        slowness = Unknown(guess, 0.0, 100 * guess, guess / 200)
        self.unknowns |= {"slowness": slowness, "rising_slowness": slowness}


class SpeedModel(Model):
    traits = ("rising_lag", "rising_slowness", "slowness")
    is_speed = True

    def __init__(self, commands: Series, speed: Series) -> None:
        super().__init__(commands, speed)
        self._start = float(np.interp(commands.time[0], *speed))
        self.top = max(float(np.abs(commands.value).max()), 1e-3)
        self._add_rate_limits(0.6 / self.top)
        self.unknowns["gain"] = Unknown(1.0, -10.0, 10.0, 1e-3)

    def predicted(self, values: Values) -> Floats:
        response = self._response(values["gain"] * self.commands.value, self._start, values)
        return response.at(self.speed.time - values["delay"])

    def targets(self, values: Values) -> Floats:
        """The setpoint in force at each sample."""
        sent = np.searchsorted(self.commands.time, self.speed.time - values["delay"], "right") - 1
        targets: Floats = values["gain"] * self.commands.value[sent]
        return targets

    def _may_rest(self, commands: Series) -> Flags:
        """A planner falls silent between goals."""
        rests: Flags = commands.value == 0.0
        return rests


class AccelModel(Model):
    """Brakes may give out in the actuator (`floor`), or after its lag, at the tyres (`grip`)."""

    traits = (
        "throttle_gain",
        "ceiling",
        "rising_slowness",
        "rising_lag",
        "floor",
        "grip",
        "slowness",
    )
    is_speed = False

    def __init__(self, commands: Series, speed: Series) -> None:
        super().__init__(commands, speed)
        hardest, top = max(-commands.value.min(), 0.1), max(commands.value.max(), 0.1)
        self._add_rate_limits(0.5 / (hardest + top))
        limit = Unknown(0.7 * hardest, hardest / 5, 2 * hardest, hardest / 500)
        self.unknowns |= {
            "gain": Unknown(1.0, -10.0, 10.0, 1e-3),
            "throttle_gain": Unknown(1.0, -10.0, 10.0, 1e-3),
            "floor": limit,
            "grip": limit,
            "ceiling": Unknown(0.8 * top, top / 5, 2 * top, top / 500),
            "drag": Unknown(1e-5, 0.0, 1.0, 1e-6),
        }
        self._starts = np.diff(np.flatnonzero(self.is_used), prepend=-2) > 1
        self._road: Road | None = None

    @property
    def road(self) -> Road:
        self._road = self._road or Road(self.speed.time, self._starts)
        return self._road

    def predicted(self, values: Values) -> Floats:
        response, (time, speed) = self._actuator(values), self.speed
        gained = response.integral(time - values["delay"])
        if "grip" in values:
            fine = np.append(time[:-1, None] + np.diff(time)[:, None] * np.arange(4) / 4, time[-1])
            slip = np.maximum(-values["grip"] - response.at(fine - values["delay"]), 0.0)
            gained += cumulative_trapezoid(slip, fine, initial=0.0)[::4]
        gained -= values["drag"] * cumulative_trapezoid(speed * speed, time, initial=0.0)
        return gained

    def delivered(self, values: Values) -> Floats:
        """The actuator's acceleration at each sample."""
        output = self._actuator(values).at(self.speed.time - values["delay"])
        return np.maximum(output, -values.get("grip", inf))

    def residuals(self, values: Values) -> Floats:
        return self.road.residuals(super().residuals(values))

    def slopes(self, values: Values) -> Floats:
        return self.road.slopes(super().residuals(values))

    def adapt(self, values: Values) -> None:
        self.road.adapt(super().residuals(values))

    def _actuator(self, values: Values) -> Response:
        sent = self.commands.value
        targets = sent * np.where(sent < 0.0, values["gain"], values.get("throttle_gain", 1.0))
        targets = np.clip(targets, -values.get("floor", inf), values.get("ceiling", inf))
        return self._response(targets, float(targets[0]), values)

    def _usable(self, commands: Series, speed: Series) -> Flags:
        """Brakes hold a standing vehicle, so only its forward motion counts."""
        moves = speed.value > 4 * scatter(speed) + 0.01 * np.median(np.abs(speed.value)) + 0.01
        moves &= np.diff(speed.time, prepend=speed.time[0]) <= max(SILENCE, 3 * speed.period)
        usable = binary_erosion(moves, border_value=1) & super()._usable(commands, speed)
        long_enough: Flags = binary_opening(usable, np.ones(10))
        return long_enough
