"""One sweep, placed on the robot and in time."""

from cmath import rect
from dataclasses import dataclass, field
from math import inf, nan

import numpy as np

from rtlc_ros.sensing.frames import Mounting
from rtlc_ros.sensing.mask import Mask
from rtlc_ros.sensing.odometry import Pose, Track
from rtlc_ros.sensing.returns import NO_RETURNS, Returns
from rtlc_ros.sensing.sweep import Fan, Flags, Floats, Places, Sweep, fan_of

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
    fan: Fan = field(init=False)
    along: Places = field(init=False)  # each beam's direction
    hidden: Flags = field(init=False)  # the beams that end on the robot
    returns: Returns = NO_RETURNS
    is_alive: bool = False
    with_strays: Sweep | None = None  # the way up to a stray is free, whatever that is

    @classmethod
    def of(cls, sweep: Sweep, mounting: Mounting, start: int, pose: Pose, mask: Mask) -> "Look":
        frame = (mounting.centre, 1 + 0j, 1j) if sweep.level else mounting.from_above
        look, ranges = cls(sweep, *frame, start, pose), sweep.ranges
        look.fan = fan_of(sweep.first, sweep.step, len(ranges), *frame[1:])
        look.along, look.hidden = look.fan.along, np.zeros(len(ranges), bool)
        near = (ranges * look.fan.lengths <= mask.reach + abs(look.origin)).nonzero()[0]
        if len(near):
            furthest = np.where(ranges[near] == -inf, sweep.min_range, ranges[near])
            look.hidden[near] = mask.covers(look.origin + look.along[near] * furthest)
            ranges[look.hidden] = nan
        # A blind scanner sends nothing, or its greatest range, in every beam.
        look.is_alive = sweep.proves_life or bool(np.fmin.reduce(ranges) < 0.999 * sweep.max_range)
        return look

    def place_returns(self, track: Track, mask: Mask) -> None:
        sweep, pose = self.sweep, self.pose
        beams = np.isfinite(sweep.ranges).nonzero()[0]
        ranges = sweep.ranges[beams]
        radii = ranges * sweep.spread
        if len(close := (sweep.ranges == -inf).nonzero()[0]):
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
            share = self.fan.shares[beams]
            # Each beam's heading is the last one's, turned a little. Products cost less than sines.
            headings = np.full(len(sweep.ranges), rect(1, turn / max(len(sweep.ranges) - 1, 1)))
            headings[0] = rect(1, pose.heading)
            places = on_the_robot * headings.cumprod()[beams]
            places += pose.place + share * (end.place - pose.place)
            if end.doubt:
                radii += end.doubt * share * share
        else:  # each beam is put at the earliest time, and at any heading since
            places = pose.place + on_the_robot * rect(1, pose.heading + turn / 2)
            radii += abs(turn / 2) * abs(on_the_robot)
        self.returns = Returns.seen(places, ranges, radii, pose, self.start)

    def beams_around(
        self, places: Places, sweep: Sweep | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """For places in the robot's frame: the range to each, and those of the beams beside it."""
        area = (self.x_axis.conjugate() * self.y_axis).imag
        if abs(area) < 0.05:  # an upright fan sees no area of the floor
            unknown = np.full(len(places), nan)
            return np.abs(places - self.origin), unknown, unknown
        offsets = places - self.origin
        # The parts along its two axes, which need not look square from above.
        parts = offsets * ((self.x_axis.conjugate() + 1j * self.y_axis.conjugate()) / (2 * area))
        if skew := (1j * self.y_axis + self.x_axis) / (2 * area):
            parts -= offsets.conj() * skew
        return np.abs(parts), *(sweep or self.sweep).beside(np.arctan2(parts.imag, parts.real))
