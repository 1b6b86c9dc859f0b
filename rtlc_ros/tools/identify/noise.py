"""A sensor's worst error, from how far each reading lies off the curve through its neighbours."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter
from scipy.special import fdtri

from rtlc_ros.tools.identify.signals import Flags, Floats, Indices, Series

REACHES = (40, 24, 14, 8, 5)  # neighbours on each side
FEWEST = 200  # readings
JUMP = 7.0  # times the usual change from one reading to the next
CHUNK = 4000  # readings at a time
FITS = 0.4  # the share of true curves that pass for fitting
SHARP = 0.25  # leverage
SUSPECTS = 2000  # the readings furthest off, among which the worst is sought
SURELY = 4.5  # standard deviations of the curve


class Curve(NamedTuple):
    """Through the neighbours of each of many readings."""

    leverage: Floats
    off: Floats  # the reading's distance from it
    doubt: Floats  # its own standard deviation there
    fits: Flags


def scatter(series: Series) -> float:
    """The standard deviation of white noise on a smooth signal, roughly."""
    bends = np.abs(np.diff(series.value, 2))
    return float(np.quantile(bends, 0.8)) / 3.14 if len(bends) else 0.0


def jumps(series: Series) -> Floats:
    """When the readings move to another level and stay there, as at a cut-in."""
    if len(series.time) < 3:
        return series.time[:0]
    change = np.abs(np.diff(median_filter(series.value, 3)))
    usual = median_filter(np.abs(np.diff(series.value)), 21)
    is_jump: Flags = change > JUMP * usual + 1.5 * _resolution(series.value)
    return series.time[1:][is_jump]


def worst_error(series: Series, breaks: Floats) -> float | None:
    """None with too few readings. No curve runs across a break, or across a hole in the series."""
    holes = np.diff(series.time, prepend=-np.inf) > 4 * series.period
    stretch = np.searchsorted(np.sort(breaks), series.time, "right") + holes.cumsum()
    leverage, off, doubt = np.full((3, len(stretch)), np.inf)
    for reach in REACHES:
        is_whole = stretch[2 * reach :] == stretch[: -2 * reach]
        wanted = reach + np.flatnonzero(is_whole & (leverage[reach:-reach] > 0.5 / reach))
        for centres in np.array_split(wanted, len(wanted) // CHUNK + 1):
            for curve in _curves(series, centres, reach):
                better = curve.fits & (curve.leverage < leverage[centres])
                for best, found in zip((leverage, off, doubt), curve, strict=False):
                    best[centres[better]] = found[better]
    judged, sharp = np.isfinite(leverage), leverage < SHARP
    if sharp.sum() < FEWEST // 2:
        return None
    expected = _likeliest_worst(off[sharp], leverage[sharp], int((~sharp).sum()))
    spikes = _spikes(series.value)[3:-3][(stretch[6:] == stretch[:-6]) & ~judged[3:-3]]
    seen = (off[judged] - SURELY * doubt[judged]).max(), spikes.max(initial=0.0)
    return float(max(expected, *seen, _resolution(series.value) / 2))


def _curves(series: Series, centres: Indices, reach: int) -> Iterator[Curve]:
    """A line and a cubic through the neighbours. Each fits if a higher degree adds little."""
    around = centres[:, None] + np.delete(np.arange(-reach, reach + 1), reach)
    since = (series.time[around] - series.time[centres, None]) / (reach * series.period)
    rise = series.value[around] - series.value[centres, None]
    count = min(reach + 2, 9)
    terms = np.polynomial.legendre.legvander(since, count - 1)
    across = terms.swapaxes(1, 2)
    to_orthonormal = np.linalg.inv(np.linalg.cholesky(across @ terms + 1e-9 * np.eye(count)))
    weights = (to_orthonormal @ (across @ rise[..., None]))[..., 0]
    at_centre = to_orthonormal @ np.polynomial.legendre.legvander(0.0, count - 1)[0]
    left = np.square(rise).sum(axis=1, keepdims=True) - np.square(weights).cumsum(axis=1)
    left = np.maximum(left, 0.0) + 1e-6
    for used in (2, 4):
        extra, free = count - used, 2 * reach - count
        gained = (left[:, used - 1] / left[:, -1] - 1.0) * free / extra
        leverage = np.square(at_centre[:, :used]).sum(axis=1)
        off = np.abs((weights * at_centre)[:, :used].sum(axis=1))
        doubt = np.sqrt(left[:, used - 1] / (2 * reach - used) * leverage)
        yield Curve(leverage, off, doubt, gained < fdtri(extra, free, FITS))


def _likeliest_worst(off: Floats, leverage: Floats, unjudged: int) -> float:
    """The median of the largest error, given that each is seen through the curve's own error."""
    deviation, sizes, density = _distribution(off, leverage)
    furthest = np.argsort(-off)[:SUSPECTS, None]
    seen, blur = off[furthest], deviation * np.sqrt(leverage[furthest])
    either_sign = sum(np.exp(-0.5 * ((seen - size) / blur) ** 2) for size in (sizes, -sizes))
    below = (density * (either_sign + 1e-100)).cumsum(axis=1)
    all_below = (below / below[:, -1:]).prod(axis=0)
    all_below *= (density.cumsum() / density.sum()) ** unjudged
    return float(sizes[np.argmax(all_below >= 0.5)])


def _distribution(off: Floats, leverage: Floats) -> tuple[float, Floats, Floats]:
    """(Deviation, sizes, density) of a beta distribution, from uniform to normal by kurtosis."""
    blur = 1.0 + leverage  # the curve's own error adds to the variance, but not to the cumulant
    variance = np.mean(off**2 / blur) + 1e-18
    excess = (off**4 / variance**2 - 6 * blur * off**2 / variance + 3 * blur**2).mean()
    shape = -3.0 / np.clip(excess, -1.2, -0.01) - 1.5
    edge = np.sqrt(2 * shape + 1)  # in deviations
    sizes, deviation = np.linspace(0.0, min(0.9999 * edge, 6.0), 200), float(np.sqrt(variance))
    return deviation, deviation * sizes, (1 - (sizes / edge) ** 2) ** (shape - 1)


def _spikes(value: Floats) -> Floats:
    """Where no curve fits, a reading still errs if it lies far beyond all of its neighbours."""
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(value, 3, "edge"), 7)
    neighbours = np.delete(windows, 3, axis=1)
    change = np.abs(np.diff(neighbours)[:, [0, 1, 3, 4]]).max(axis=1)
    beyond: Floats = np.maximum(value - neighbours.max(axis=1), neighbours.min(axis=1) - value)
    return np.where(beyond > 3 * change, beyond, 0.0)


def _resolution(values: Floats) -> float:
    """The step of a sensor that rounds, or else 0."""
    gaps = np.diff(np.unique(values))
    if len(gaps) < 5:
        return 0.0
    return float(gaps.min()) if np.median(gaps) < 1.01 * gaps.min() else 0.0
