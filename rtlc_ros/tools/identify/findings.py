"""All that one drive shows of the settings of either filter."""

from typing import NamedTuple

import numpy as np

from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.gate.planar import PlanarFilterConfig
from rtlc_ros.tools.configs import AnyConfig
from rtlc_ros.tools.identify import sensors
from rtlc_ros.tools.identify.bounds import BRAKING, Finding, braking, slowing, timing
from rtlc_ros.tools.identify.fit import Fit
from rtlc_ros.tools.identify.models import AccelModel, Model, SpeedModel
from rtlc_ros.tools.identify.noise import scatter
from rtlc_ros.tools.identify.signals import Series, Signals

SHORTEST = 10.0  # s of motion under command
SLOWEST_SENSOR = 0.25  # s between readings
TIMING = ("actuator_delay", "actuator_lag")


class Axis(NamedTuple):
    name: str
    unit: str
    decel: str  # the names of its settings
    error: str


FORWARD = Axis("speed", "m/s", "max_decel", "speed_error")
SIDEWAYS = Axis("sideways speed", "m/s", "max_lateral_decel", "speed_error")
TURNING = Axis("turn rate", "rad/s", "max_turn_decel", "turn_error")


class Trace(NamedTuple):
    axis: Axis
    commands: Series
    speed: Series
    fit: Fit | None  # None if the drive shows too little


class Identified(NamedTuple):
    findings: dict[str, Finding]  # by the setting's name
    traces: list[Trace]


def identify(signals: Signals, config: AnyConfig) -> Identified:
    found = Identified({}, [])
    for axis, commands, speed in zip(
        (FORWARD, SIDEWAYS, TURNING), signals.commands, signals.speeds, strict=False
    ):
        if _has(config, axis, commands):
            fit, findings = _of_one_axis(axis, commands, speed, config)
            found.traces.append(Trace(axis, commands, speed, fit))
            for name, finding in findings.items():
                found.findings[name] = _worse(found.findings.get(name, finding), finding)
    found.findings.update(sensors.of_the_lead(signals, config))
    return found


def _has(config: AnyConfig, axis: Axis, commands: Series) -> bool:
    if axis == FORWARD or not isinstance(config, PlanarFilterConfig):
        return True
    return bool(commands.value.any()) if axis == SIDEWAYS else config.planar.base != "car"


def _of_one_axis(
    axis: Axis, commands: Series, speed: Series, config: AnyConfig
) -> tuple[Fit | None, dict[str, Finding]]:
    takes_accel = isinstance(config, FilterConfig) and config.command.kind == "accel"
    names = (*TIMING, *(BRAKING if takes_accel else [axis.decel]), axis.error)
    if lack := _too_few_readings(axis, speed):
        return None, dict.fromkeys(names, Finding(note=lack))
    model = AccelModel(commands, speed) if takes_accel else SpeedModel(commands, speed)
    if (lack := _too_dull(axis, model)) or (lack := _implausible(axis, fit := Fit(model))):
        return None, dict.fromkeys(names, Finding(note=lack))
    findings = timing(fit)
    error = sensors.of_the_speed(speed, fit, axis.name)
    if isinstance(model, SpeedModel):
        findings[axis.decel], error = slowing(fit, model), sensors.with_overshoot(error, fit, model)
    elif isinstance(model, AccelModel) and isinstance(config, FilterConfig):
        findings |= braking(fit, model, config.acc)
    return fit, {**findings, axis.error: error}


def _too_few_readings(axis: Axis, speed: Series) -> str:
    if len(speed.time) < 2 or np.ptp(speed.time) < SHORTEST:
        return f"The recording is too short. Drive for a minute, and at least {SHORTEST:g} s"
    if speed.period > SLOWEST_SENSOR:
        return f"The {axis.name} is read too seldom. Record it at {1 / SLOWEST_SENSOR:g} Hz or more"
    return ""


def _too_dull(axis: Axis, model: Model) -> str:
    if model.duration < SHORTEST:
        return (
            f"The vehicle moved under a steady stream of commands for only {model.duration:.1f} s. "
            f"Drive for a minute, and at least {SHORTEST:g} s"
        )
    time, sent = model.commands
    changes = (time > model.speed.time[0]) & (time < model.speed.time[-1])
    if not changes.any() or np.ptp(sent) < 0.01:
        return f"The command for the {axis.name} has no steps. Speed up and brake, in sharp steps"
    if np.std(model.speed.value) <= 3 * scatter(model.speed) + 1e-4:
        return f"The {axis.name} is constant. Speed up and brake, in sharp steps"
    return ""


def _implausible(axis: Axis, fit: Fit) -> str:
    gain, doubt = fit.values["gain"], fit.doubt(lambda values: values["gain"])
    if not fit.model.is_speed and fit.model.commands.value.min() > -0.01:
        return "No braking was commanded. Speed up and brake hard, in sharp steps"
    if doubt > 0.1 * max(abs(gain), 1.0) and not {"floor", "grip"} & set(fit.values):
        return f"The {axis.name} shows too little of the commands. Brake harder, in sharp steps"
    if not 0.4 < gain < 1.5 or fit.noise > np.std(fit.model.speed.value) / 2:
        return (
            f"The {axis.name} does not follow the commands: its gain is {gain:.2g}. "
            "Check the topics, the sign and the unit, and that nothing else was driving"
        )
    if fit.values["delay"] < -fit.model.sample and fit.rules_out("delay", 0.0):
        early = -fit.values["delay"]
        return f"The {axis.name} answers {early:.2g} s before the command. Synchronise the clocks"
    return ""


def _worse(one: Finding, other: Finding) -> Finding:
    """Of two axes that share a setting. What either fails to show is not known."""
    return max(one, other, key=lambda each: np.inf if each.setting is None else each.setting)
