"""From a fit to settings: each with a margin, or else with what the drive lacks."""

from dataclasses import dataclass
from functools import partial
from math import ceil, floor, inf, log10

import numpy as np
from scipy.ndimage import minimum_filter1d
from scipy.special import chdtri

from rtlc_ros.acc import AccConfig
from rtlc_ros.tools.identify.fit import Fit
from rtlc_ros.tools.identify.models import AccelModel, SpeedModel, Values

ALLOWANCE = 0.3  # of an estimate, or for a time one sample if that is more
MARGINS = (0.4, 0.6, 0.8, 1.0, 1.25)  # of the allowance; the first that the drive rules out serves
HARD = 0.8  # of max_decel
HELD = 0.25  # s for which braking must last to count
FULL_STOP = 0.6  # of the top speed
STAMP_JITTER = 0.015  # s; the margin covers less
BRAKING = ("max_decel", "accel_error", "brake_rate")
TOO_GENTLE = "Too little sudden braking. Step from throttle to full braking at once, several times"
AT_THE_LEAST = "No limit was seen. The drive shows at least this"


@dataclass(frozen=True)
class Finding:
    estimate: float | None = None
    setting: float | bool | None = None  # None if the drive shows too little
    note: str = ""


def rounded(value: float, up: bool) -> float:
    """To three digits, and at most four decimals."""
    digits = min(2 - floor(log10(max(value, 1e-4))), 4)
    return float(round((ceil if up else floor)(value * 10**digits) / 10**digits, digits))


def timing(fit: Fit) -> dict[str, Finding]:
    spread = _delay_spread(fit)
    found = {f"actuator_{name}": _time(fit, name, spread) for name in ("delay", "lag")}
    if not fit.model.is_speed and (spread or {"rising_lag", "rising_slowness"} & set(fit.values)):
        how = "from step to step" if spread else "between braking and speeding up"
        found["actuator_varies"] = Finding(setting=True, note=f"The response differs {how}")
    return found


def _time(fit: Fit, name: str, spread: float) -> Finding:
    estimate = max(fit.values[name], 0.0)
    allowance = max(ALLOWANCE * estimate, fit.model.sample, spread)
    bound, least = _ruled_out(fit, name, estimate, allowance), estimate - MARGINS[-1] * allowance
    if bound is None or (least > 0.0 and not fit.rules_out(name, least)):
        return Finding(note="Too few sharp steps for this noise. Drive more, both full and small")
    return Finding(estimate, rounded(bound + spread * (name == "delay"), up=True))


def _delay_spread(fit: Fit) -> float:
    """How much later than on average the vehicle may answer, if that clearly varies."""
    late, doubt = fit.lateness()
    squares = np.square(late / doubt).sum()
    if not len(late) or squares < chdtri(len(late), 1e-4):
        return 0.0
    deviation = np.sqrt((squares - len(late)) / np.sum(doubt**-2.0))
    spread = float(max(2 * deviation, (late - doubt).max()))
    return spread if spread > max(fit.model.sample / 2, STAMP_JITTER) else 0.0


def braking(fit: Fit, model: AccelModel, config: AccConfig) -> dict[str, Finding]:
    delivered = np.zeros(len(model.is_used))
    delivered[model.is_used] = -model.delivered(fit.values)
    hardest = max(float(minimum_filter1d(delivered, ceil(HELD / model.sample) + 1).max()), 0.0)
    gives_out = hardest >= 0.97 * fit.values.get("floor", fit.values.get("grip", inf))
    command = min(hardest / fit.values["gain"], -model.commands.value.min())
    if command < HARD * config.max_decel and not gives_out:
        note = (
            f"No hard braking: at most {hardest:.2g} m/s². "
            f"Command -{config.max_decel:g} m/s², the present max_decel, for a second or more"
        )
        return dict.fromkeys(BRAKING, Finding(note=note))
    unmodelled = partial(_unmodelled, model, config, command)
    error = unmodelled(fit.values)
    doubt = np.hypot(2.5 * fit.doubt(unmodelled), model.road.slope_doubt(fit.noise))
    bound = error + max(MARGINS[0] * ALLOWANCE * error, doubt, 0.01)
    if bound > 0.75 * command:
        note = (
            "The brakes cannot be told from the slope, or from something else that moved the "
            "vehicle. Coast, brake gently and brake hard, with nothing else driving"
        )
        return dict.fromkeys(BRAKING, Finding(note=note))
    note = "The brakes gave no more" if gives_out else "The hardest that was tried"
    return {
        "max_decel": Finding(hardest, rounded(command * (0.95 if gives_out else 1), False), note),
        "accel_error": Finding(error, rounded(bound, up=True), "On this road only"),
        "brake_rate": _brake_rate(fit, model, command),
    }


def _unmodelled(model: AccelModel, config: AccConfig, full_braking: float, values: Values) -> float:
    """On the steepest descent, at any speed and under any command. A climb earns no credit."""
    speeds, top = np.linspace(0.0, model.speed.value.max()), model.commands.value.max()
    promised_drag = np.polyval(config.drag[::-1], speeds) / config.mass
    road = model.slopes(values).max() + (promised_drag - values["drag"] * speeds**2).max()
    weak = (1.0 - values["gain"]) * full_braking
    strong = min(top * values.get("throttle_gain", 1.0), values.get("ceiling", inf)) - top
    return float(max(road, 0.0) + max(weak, strong, 0.0))


def slowing(fit: Fit, model: SpeedModel) -> Finding:
    """The deceleration of a base that takes speeds."""
    speed = model.predicted(fit.values)
    excess = (speed - model.targets(fit.values)) * np.sign(speed)
    if "slowness" in fit.values and (limited := _rate(fit)):
        return limited
    drop = max(excess.max(), *_falls(model))
    if drop < FULL_STOP * model.top or "slowness" in fit.values:
        return Finding(note="No hard stop. Command 0 at once from top speed, several times")
    shown = drop / (1.5 * fit.values["lag"] + 2 * model.sample)
    return Finding(setting=min(rounded(shown, up=False), 100.0), note=AT_THE_LEAST)


def _falls(model: SpeedModel) -> list[float]:
    """Of the commands, toward zero, as far as the speed had followed them."""
    time, value = model.commands
    before = np.interp(time[1:], *model.speed, left=0.0, right=0.0)
    return [0.0, *np.minimum((before - value[1:]) * np.sign(before), np.abs(np.diff(value)))]


def _brake_rate(fit: Fit, model: AccelModel, full_braking: float) -> Finding:
    if "slowness" in fit.values and (limited := _rate(fit)):
        return limited
    time, value = model.commands
    moving = np.interp(time[1:], model.all_times, model.is_used) == 1.0
    if "slowness" in fit.values or -np.diff(value)[moving].min(initial=0.0) < HARD * full_braking:
        return Finding(note=TOO_GENTLE)
    swing = full_braking + max(value.max(), 0.0)
    slight = 2 * (fit.values["lag"] + model.sample) / swing  # delay and lag absorb a faster limit
    if fit.rules_out("slowness", slight):
        return Finding(setting=0.0, note="No limit was seen beyond the lag")
    if bound := _ruled_out(fit, "slowness", slight, slight):
        return Finding(setting=rounded(1 / bound, up=False), note=AT_THE_LEAST)
    return Finding(note=TOO_GENTLE)


def _rate(fit: Fit) -> Finding | None:
    slowness = max(fit.values["slowness"], 1e-3)
    bound = _ruled_out(fit, "slowness", slowness, ALLOWANCE * slowness)
    return Finding(1 / slowness, max(rounded(1 / bound, up=False), 0.01)) if bound else None


def _ruled_out(fit: Fit, name: str, estimate: float, allowance: float) -> float | None:
    candidates = (estimate + margin * allowance for margin in MARGINS)
    return next((value for value in candidates if fit.rules_out(name, value)), None)
