"""The error bounds of the speed, the gap and the lead's speed."""

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.ndimage import uniform_filter1d

from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.tools.configs import AnyConfig
from rtlc_ros.tools.identify.bounds import Finding, rounded
from rtlc_ros.tools.identify.fit import Fit
from rtlc_ros.tools.identify.models import SpeedModel
from rtlc_ros.tools.identify.noise import FEWEST, jumps, worst_error
from rtlc_ros.tools.identify.signals import LEAD, Floats, Series, Signals

NOISE_MARGIN = 1.15


def of_the_speed(speed: Series, fit: Fit, label: str) -> Finding:
    """Where the model holds, it takes the corners out of the curve."""
    is_used, flattened = fit.model.is_used, speed.value.copy()
    flattened[is_used] = fit.residuals
    return _sensor(Series(speed.time, flattened), speed.time[1:][np.diff(is_used)], label)


def with_overshoot(error: Finding, fit: Fit, model: SpeedModel) -> Finding:
    """With speed commands, the same setting bounds how far the base goes past its setpoint."""
    if error.estimate is None:
        return error
    due = np.maximum(np.abs(model.predicted(fit.values)), np.abs(model.targets(fit.values)))
    past = np.abs(model.speed.value) - due / fit.values["gain"]
    overshoot = max(uniform_filter1d(past, 7).max(), past.max() - 1.5 * error.estimate)
    return _with_margin(max(error.estimate, float(overshoot)))


def of_the_lead(signals: Signals, config: AnyConfig) -> dict[str, Finding]:
    if not isinstance(config, FilterConfig) or config.gap.sees_obstacles:
        note = "The error of a sensor of obstacles is not measured. Take it from the data sheet"
        return {"gap_error": Finding(note=note)}
    found, series = {}, dict(signals.lead)
    if "gap" in series and "lead_speed" in series and len(series["gap"].time):
        lead, seen = series["lead_speed"], series["gap"]  # on a clear road its speed means nothing
        after = np.searchsorted(seen.time, lead.time).clip(max=len(seen.time) - 1)
        series["lead_speed"] = lead.where(np.abs(seen.time[after] - lead.time) < seen.period)
    breaks = np.concatenate([np.empty(0), *map(jumps, series.values())])
    for name in LEAD:
        label = name.replace("_", " ")
        if name not in series:
            found[f"{name}_error"] = Finding(note=f"The {label} is not recorded as a plain number")
        elif not len(series.get("gap", series[name]).time):
            found[f"{name}_error"] = Finding(note="Nothing was ahead. Follow a lead for a minute")
        else:
            found[f"{name}_error"] = _sensor(series[name], breaks, label)
    if found["gap_error"].setting and "lead_speed" in series and len(series["lead_speed"].time):
        steadier = _less_the_closing(series["gap"], signals.speeds[0], series["lead_speed"])
        options = found["gap_error"], _sensor(steadier, breaks, "gap")
        found["gap_error"] = min(options, key=lambda each: each.setting or np.inf)
    return found


def _less_the_closing(gap: Series, speed: Series, lead_speed: Series) -> Series:
    """It bends less than the gap, but the speeds' own noise adds up in it."""
    closing = np.interp(gap.time, *speed) - np.interp(gap.time, *lead_speed)
    return Series(gap.time, gap.value + cumulative_trapezoid(closing, gap.time, initial=0.0))


def _sensor(series: Series, breaks: Floats, label: str) -> Finding:
    error = worst_error(series, breaks) if len(series.time) >= FEWEST else None
    if error is None:
        return Finding(note=f"There are too few readings of the {label}. Record {FEWEST} or more")
    if not np.ptp(series.value):
        return Finding(note=f"The {label} never changes. Is its sensor connected?")
    return _with_margin(error)


def _with_margin(error: float) -> Finding:
    return Finding(error, rounded(NOISE_MARGIN * error, up=True))
