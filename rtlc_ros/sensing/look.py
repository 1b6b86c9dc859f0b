"""One sweep, placed on the robot and in time."""

from cmath import rect
from dataclasses import dataclass, field
from math import inf, nan

import numpy as np

from rtlc_ros.sensing.frames import Mounting
from rtlc_ros.sensing.mask import Mask
from rtlc_ros.sensing.odometry import Pose, Track
from rtlc_ros.sensing.returns import NO_RETURNS, Returns
from rtlc_ros.sensing.sweep import Flags, Floats, Places, Sweep, directions

# A return that is too close to measure may be anywhere along the blind part of its beam.
ALONG_THE_BLIND_PART = np.arange(1, 16, 2) / 16


@dataclass(slots=True, eq=False)
class Look:
    sweep: Sweep
    origin: complex
    x_axis: complex
    y_axis: complex
    start: int  # ns; no beam was taken earlier
    pose: Pose  # of the robot, then
    along: Places = field(init=False)  # each beam's direction
    hidden: Flags = field(init=False)  # the beams that end on the robot
    returns: Returns = NO_RETURNS
    is_alive: bool = False

    @classmethod
    def of(cls, sweep: Sweep, mounting: Mounting, start: int, pose: Pose, mask: Mask) -> "Look":
        frame = (mounting.centre, 1 + 0j, 1j) if sweep.level else mounting.from_above
        look, ranges = cls(sweep, *frame, start, pose), sweep.ranges
        look.along = directions(sweep.first, sweep.step, len(ranges), *frame[1:])
        look.hidden = np.zeros(len(ranges), bool)
        near = np.flatnonzero(ranges * abs(look.along) <= mask.reach + abs(look.origin))
        if len(near):
            furthest = np.where(ranges[near] == -inf, sweep.min_range, ranges[near])
            look.hidden[near] = mask.covers(look.origin + look.along[near] * furthest)
            ranges[look.hidden] = nan
        # A blind scanner sends nothing, or its greatest range, in every beam.
        look.is_alive = sweep.proves_life or bool((ranges < 0.999 * sweep.max_range).any())
        return look

    def place_returns(self, track: Track, mask: Mask) -> None:
        sweep, pose = self.sweep, self.pose
        beams = np.flatnonzero(np.isfinite(sweep.ranges))
        ranges = sweep.ranges[beams]
        radii = ranges * sweep.spread
        if len(close := np.flatnonzero(sweep.ranges == -inf)):
            depths = np.tile(ALONG_THE_BLIND_PART * sweep.min_range, len(close))
            close = np.repeat(close, len(ALONG_THE_BLIND_PART))
            outside = ~mask.covers(self.origin + self.along[close] * depths)
            outside |= depths == depths.max()
            beams, ranges = np.append(beams, close[outside]), np.append(ranges, depths[outside])
            radii = np.append(radii, np.full(outside.sum(), sweep.min_range / 16))
        on_the_robot = self.origin + self.along[beams] * ranges
        end = track.pose(self.start + round(sweep.duration * 1e9)) if sweep.duration else pose
        turn = end.heading - pose.heading
        if sweep.in_order:
            share = beams / max(len(sweep.ranges) - 1, 1)
            if turn:
                on_the_robot *= np.exp(1j * turn * share)
            start = pose.place + share * (end.place - pose.place)
            places = start + on_the_robot * rect(1, pose.heading)
            radii += end.doubt * share * share
        else:  # each beam is put at the earliest time, and at any heading since
            places = pose.place + on_the_robot * rect(1, pose.heading + turn / 2)
            radii += abs(turn / 2) * abs(on_the_robot)
        self.returns = Returns.seen(places, ranges, radii, pose, self.start)

    def beams_around(self, places: Places) -> tuple[Floats, Floats, Floats]:
        """For places in the robot's frame: the range to each, and those of the beams beside it."""
        area = (self.x_axis.conjugate() * self.y_axis).imag
        if abs(area) < 0.05:  # an upright fan sees no area of the floor
            unknown = np.full(len(places), nan)
            return np.abs(places - self.origin), unknown, unknown
        offsets = places - self.origin
        x = (offsets * (-self.y_axis.conjugate() / area)).imag
        y = (offsets * (self.x_axis.conjugate() / area)).imag
        return np.sqrt(x * x + y * y), *self.sweep.beside(np.arctan2(y, x))
