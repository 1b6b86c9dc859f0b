"""The ground that the vehicle sweeps along its path, in the vehicle's frame."""

from cmath import phase, rect
from math import ceil, cos, pi, sin
from typing import NamedTuple

import numpy as np

from rtlc_ros.sensing.sweep import Floats, Places

MAX_STEP = 1.0  # m between the path's stations
MAX_STATIONS = 400
SAME_POINT = 1e-3  # m
MAX_TURN_OFF = 0.35  # rad between the vehicle and a path that it is on
BLOCK = 256  # places at a time, which keeps their distances to all stations in the cache


class Joined(NamedTuple):
    """The rest of a planned path, from the point that is nearest to the vehicle."""

    places: Places
    aside: float = 0.0  # m by which the vehicle is to the left of it
    turn: float = 0.0  # rad, likewise


def joined(places: Places, tolerance: float) -> Joined | None:
    """None if the vehicle is not on this path, does not face along it, or has passed its end."""
    places = places[abs(np.diff(places, prepend=np.inf)) > SAME_POINT]
    if len(places) < 2:
        return None
    starts, edges = places[:-1], np.diff(places)
    shares = (-starts / edges).real
    feet = starts + np.clip(shares, 0, 1) * edges
    misses = np.where(edges.real >= cos(MAX_TURN_OFF) * abs(edges), abs(feet), np.inf)
    at = int(misses.argmin())
    if misses[at] > tolerance or (at == len(edges) - 1 and shares[at] >= 1):
        return None
    aside = (-starts[at] / edges[at]).imag * abs(edges[at])
    # Where the plan reverses, a vehicle that fails to stop goes on ahead.
    reverses = np.append((edges[at + 1 :] / edges[at:-1]).real < 0, True)
    rest = places[at + 1 : at + 2 + int(reverses.argmax())]
    return Joined(np.append(feet[at], rest), float(aside), -float(np.angle(edges[at])))


class Corridor:
    """A station is a length along the path. Aside is to the left of it."""

    def __init__(
        self, plan: Joined | None, curvature: float, bumper: float, width: float, sight: float
    ) -> None:
        reach, half = bumper + sight + width, width / 2
        self.step = max(min(MAX_STEP, half), reach / MAX_STATIONS)
        places = _centre_line(plan, curvature, self.step, ceil(reach / self.step) + 1)
        headings = np.unwrap(np.angle(np.gradient(places, edge_order=2)))
        # Past a half turn the path could cross itself, and a place would have two stations.
        turned = np.maximum.accumulate(headings) - np.minimum.accumulate(headings)
        count = max(int(np.searchsorted(turned, pi)), 2)
        self._places, self._headings = places[:count], headings[:count]
        self._stations = np.arange(count) * self.step
        self._tangents = np.exp(1j * self._headings)
        self._curvatures = np.gradient(self._headings, self.step)
        self._flat = self._places.view(float).reshape(-1, 2).T.copy()
        self._halved_squares = abs(self._places) ** 2 / 2
        self._sweep(plan or Joined(places), bumper, half)

    def locate(self, places: Places) -> tuple[Floats, Floats]:
        """(Station, aside) of each place."""
        flat, nearest = places.view(float).reshape(-1, 2), np.empty(len(places), np.intp)
        for start in range(0, len(places), BLOCK):
            closeness = flat[start : start + BLOCK] @ self._flat
            closeness -= self._halved_squares
            nearest[start : start + BLOCK] = closeness.argmax(axis=1)
        local = (places - self._places[nearest]) * self._tangents[nearest].conj()
        return self._stations[nearest] + local.real, local.imag

    def clearances(self, stations: Floats, asides: Floats) -> tuple[Floats, Floats]:
        """How far each place is beyond the left edge, and beyond the right one."""
        left, right = (np.interp(stations, self._stations, edge) for edge in self._edges)
        return asides - left, -asides - right

    def gaps(self, stations: Floats) -> Floats:
        """How far the vehicle drives until its bumper reaches each station."""
        leading: Floats = np.interp(stations, self._fronts, self._fronts - self._stations)
        return stations - leading

    def rates(self, places: Places, velocities: Places) -> Places:
        """How fast the station (real) and the aside (imaginary) of each place change."""
        stations, asides = self.locate(places)
        local = velocities * np.exp(-1j * np.interp(stations, self._stations, self._headings))
        stretch = 1 - np.interp(stations, self._stations, self._curvatures) * asides
        rates: Places = local.real / np.maximum(stretch, 0.5) + 1j * local.imag
        return rates

    def _sweep(self, plan: Joined, bumper: float, half: float) -> None:
        """On a bend the bumper swings outward, and its inner corner leads."""
        corners = [self._places + complex(bumper, y) * self._tangents for y in (half, -half)]
        stations, asides = (part.reshape(2, -1) for part in self.locate(np.concatenate(corners)))
        stations = np.maximum.accumulate(stations, axis=1)
        # Chords stand for curves, in the path and in the outlines.
        chords = abs(self._curvatures) * self.step**2
        self._fronts = stations.max(axis=0) + half * abs(sin(plan.turn)) + chords.max()
        self._edges = []
        for side, its_stations, its_asides in zip((1, -1), stations, asides, strict=True):
            swung = np.maximum(np.interp(self._stations, its_stations, side * its_asides), half)
            off = max(0.0, side * plan.aside, side * (plan.aside + bumper * sin(plan.turn)))
            self._edges.append(swung + chords + off)


def _centre_line(plan: Joined | None, curvature: float, step: float, count: int) -> Places:
    """The plan as far as it goes, and then the present arc."""
    stations = np.linspace(0.0, (count - 1) * step, count)
    if plan is None:
        return _arc(stations, curvature)
    lengths = np.append(0.0, np.cumsum(abs(np.diff(plan.places))))
    planned: Places = np.interp(stations, lengths, plan.places)
    last = plan.places[-1] - np.interp(lengths[-1] - step / 4, lengths, plan.places)
    onward = rect(1, phase(last) if last else -plan.turn)
    return planned + onward * _arc(np.maximum(stations - lengths[-1], 0.0), curvature)


def _arc(lengths: Floats, curvature: float) -> Places:
    half_turns = curvature * lengths / 2
    chords: Places = lengths * np.sinc(half_turns / pi) * np.exp(1j * half_turns)
    return chords
