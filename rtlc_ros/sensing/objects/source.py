"""A list of objects and a planned path in, the leads along that path out."""

from cmath import rect
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from math import isnan, nan
from typing import Any

import numpy as np

from rtlc_ros.acc import AccConfig
from rtlc_ros.messages.channel import Channel, OptionalChannel
from rtlc_ros.messages.inputs import Input
from rtlc_ros.sensing.frames import FrameError
from rtlc_ros.sensing.objects.config import ObjectsConfig
from rtlc_ros.sensing.objects.corridor import Corridor, Joined, joined
from rtlc_ros.sensing.objects.crossing import Crossing, Errors, crossings
from rtlc_ros.sensing.objects.leads import Lead, Stop, undominated
from rtlc_ros.sensing.objects.placing import Placing
from rtlc_ros.sensing.objects.reading import ListReader, Plan, path_reader
from rtlc_ros.sensing.objects.shapes import Objects, Outlines
from rtlc_ros.sensing.surroundings import Surroundings
from rtlc_ros.sensing.sweep import BadReading, Places

ARC_WINDOW = 200_000_000  # ns of odometry that give the present arc
LEAST_WAY = 0.02  # m in that time; less shows no arc


class ListChannel(Channel[Objects | str]):
    """Unlike a plain channel, it holds no numbers that a tool could read."""


class ObjectSource:
    """Each list is laid along the path once, from where the vehicle was at its stamp."""

    def __init__(self, config: ObjectsConfig, around: Surroundings) -> None:
        self._config, self._around = config, around
        self.input: Input[Objects | str] = Input("the object list", "has not come")
        self._plan: Input[Plan | str] = Input("the path", "has not come")
        self.channels: list[Channel[Any]] = [
            ListChannel(config.topic, config.type, self.input, partial(ListReader, config))
        ]
        if config.path_topic:
            reader = partial(path_reader, config.path_type)
            self.channels += [
                OptionalChannel(config.path_topic, config.path_type, self._plan, reader)
            ]
        self._laid: Objects | None = None
        self._crossings: list[Crossing] = []
        self._along = ""
        self._drove_without_a_plan = False

    def configure(self, config: ObjectsConfig, acc: AccConfig) -> None:
        self._acc, self._laid = acc, None
        self.input.timeout = config.timeout or acc.state_timeout
        self._plan.timeout = config.path_timeout

    def leads(
        self, speed: Input[Any], now: int, returns: tuple[float, float, str] | None
    ) -> tuple[list[tuple[float, float]], str]:
        """Gaps and speeds, first the nearest that is in the way; and the words for the tightest.

        `returns` is what other sensors see. A gap of NaN is a fault, which the words explain.
        """
        objects, config = self.input.value, self._config
        more = [Lead(*returns)] if returns else []
        if returns and isnan(returns[0]):
            return [(nan, 0.0)], returns[2]
        try:
            if objects is not self._laid:
                self._crossings = self._lay(objects, self.input.time or now, now)
        except BadReading as error:
            return [(nan, 0.0)], str(error)
        assert isinstance(objects, Objects)
        self._laid = objects
        self._drove_without_a_plan |= speed.value[0] > 1.0
        stop = Stop(self._acc, speed.value[0], speed.age(now), self.input.age(now))
        found = [lead for it in self._crossings if (lead := stop.lead(it))]
        found += [*more, Lead(config.sight, 0.0, "nothing is known beyond objects.sight")]
        first = min((lead for lead in found if lead.is_in_the_way), key=lambda lead: lead.gap)
        others = [lead for lead in undominated(found) if lead is not first]
        it = min([first, *others], key=stop.room).source
        if not isinstance(it, str):
            where = "heading into" if it.enters else "on"
            it = f"{objects.name(it.item)}, {it.near:.0f} m ahead, {where} {self._along}"
        return [(lead.gap, lead.speed) for lead in (first, *others)], it

    def notes(self) -> list[tuple[str, bool]]:
        topic = self._config.path_topic
        if topic and self._drove_without_a_plan and not self._plan.received:
            return [
                (f"no path has come on '{topic}', so objects count along the present arc", False)
            ]
        return []

    def _lay(self, objects: Objects | str, time: int, now: int) -> list[Crossing]:
        config = self._config
        with _blaming(self.input.name, config.topic):
            if isinstance(objects, str):
                raise BadReading(objects)
            if not len(objects.centres):
                return []
            placing = Placing.of(self._around, objects.frame, time, time)
        plan = self._joined_plan(time, now)
        self._along = "the planned path" if plan else "the present arc"
        shape = config.offset, config.corridor_width, config.sight
        corridor = Corridor(plan, self._curvature(now), *shape)
        with _blaming(self.input.name, config.topic):
            found = self._cross(objects, placing, corridor)
        return [it._replace(near=it.near - placing.doubt) for it in found if it.near < config.sight]

    def _cross(self, objects: Objects, placing: Placing, corridor: Corridor) -> list[Crossing]:
        config, (corners, counts) = self._config, objects.outlines
        centres = placing.places(objects.centres, objects.heights)
        radii = np.maximum.reduceat(abs(corners), objects.outlines.starts)
        near = abs(centres) - radii < config.offset + config.sight + config.corridor_width
        if not near.any():
            return []
        outlines = Outlines(placing.vectors(corners) + np.repeat(centres, counts), counts).only(
            near
        )
        centres, velocities = centres[near], placing.vectors(objects.velocities[near])
        if config.velocity == "relative":
            velocities += self._own_motion(centres)
        rates = corridor.rates(centres, velocities)
        errors = Errors(config.heading_error, self._acc.lead_speed_error)
        return crossings(corridor, outlines, rates, errors, np.flatnonzero(near).tolist())

    def _own_motion(self, places: Places) -> Places:
        ahead, left, turn = self._around.track.twist(self.input.time or 0)
        return complex(ahead, left) + 1j * turn * places

    def _joined_plan(self, time: int, now: int) -> Joined | None:
        plan, config = self._plan.value, self._config
        if self._plan.fault(now):
            return None
        with _blaming(self._plan.name, config.path_topic):
            if isinstance(plan, str):
                raise BadReading(plan)
            if len(plan.places) < 2:
                return None
            placing = Placing.of(self._around, plan.frame, self._plan.time or time, time)
        return joined(placing.places(plan.places, plan.heights), config.corridor_width / 2)

    def _curvature(self, now: int) -> float:
        before, after = (self._around.track.pose(time) for time in (now - ARC_WINDOW, now))
        way = ((after.place - before.place) * rect(1, -before.heading)).real
        curvature = (after.heading - before.heading) / way if abs(way) > LEAST_WAY else 0.0
        tightest = 1 / self._config.corridor_width
        return min(max(curvature, -tightest), tightest)


@contextmanager
def _blaming(name: str, topic: str) -> Iterator[None]:
    try:
        yield
    except BadReading as error:
        raise BadReading(f"{name} on '{topic}' {error}") from None
    except FrameError as error:
        raise BadReading(f"{name} on '{topic}' cannot be placed: {error}") from None
