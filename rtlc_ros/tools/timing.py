"""How long the node's decision takes on this machine."""

import os
import platform
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, cycle, islice
from pathlib import Path
from typing import NamedTuple

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.sim.lead import Lead
from rtlc_ros.sim.loop import EPOCH, simulate
from rtlc_ros.sim.planar.loop import Inputs, PlanarLoop
from rtlc_ros.sim.planar.robot import PlanarRobot
from rtlc_ros.sim.planner import CruisePlanner
from rtlc_ros.sim.run import Sample
from rtlc_ros.sim.scenario import Scenario
from rtlc_ros.tools.configs import AnyConfig

DRIVE_STEPS = 2000
ROOM = {"scan.beams": 1080, "duration": 10.0}
Cycles = Iterator[Callable[[], object]]  # without end. Only calling one is timed


class Spread(NamedTuple):
    median: float
    p99: float
    max: float

    @classmethod
    def of(cls, times: Sequence[float]) -> "Spread":
        ordered = sorted(times)
        return cls(ordered[len(ordered) // 2], ordered[int(0.99 * len(ordered))], ordered[-1])


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    name = next((line.split(": ")[1] for line in lines if line.startswith("model name")), None)
    return (
        f"{name or platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
    )


class Stopwatch:
    """Plays back a simulated drive, in which the filter holds a reckless planner back."""

    def __init__(self, config: AnyConfig) -> None:
        self._cycles: Callable[[], Cycles]
        if isinstance(config, FilterConfig):
            config = config.with_a_plain_gap()
            self._cycles = partial(_cruise_cycles, config, _behind_a_lead(config))
        else:
            loop = PlanarLoop(config, ROOM, {})
            drive = islice(loop.cycles(PlanarRobot(loop.plant)), DRIVE_STEPS)
            self._cycles = partial(_planar_cycles, loop, [inputs for inputs, _ in drive])

    def measure(
        self, period: float | None, seconds: float, on_progress: Callable[[float], None]
    ) -> tuple[list[float], list[float]]:
        """(Each decision's time, each one's time from when it was due). No period is a hot loop."""
        clock, decisions, responses = time.perf_counter, [], []
        started = due = clock()
        for decide in self._cycles():
            if period:
                due = max(due + period, clock())
                time.sleep(max(due - clock(), 0.0))
            begun = clock()
            decide()
            ended = clock()
            decisions.append(ended - begun)
            responses.append(ended - due)
            if ended - started > seconds:
                break
            if len(decisions) % 64 == 0:
                on_progress(ended - started)
        return decisions, responses


def _behind_a_lead(config: FilterConfig) -> list[Sample]:
    acc = config.acc
    speed = 3 * acc.assured_decel
    stop = speed * (acc.response_time + 1.5)
    gap, duration = acc.min_gap + acc.gap_error + stop, max(DRIVE_STEPS * acc.period, 5.0)
    scenario = Scenario(speed, gap, Lead.braking(speed / 2), duration)
    planner = CruisePlanner.for_filter(config, 100.0)
    return simulate(config, scenario, planner).samples[-DRIVE_STEPS:]


def _cruise_cycles(config: FilterConfig, samples: list[Sample]) -> Cycles:
    gate, step = CruiseGate(config), round(config.acc.period * 1e9)
    for now, sample in zip(count(EPOCH + step, step), cycle(samples)):
        gate.sources.receive((sample.speed, sample.gap, sample.lead_speed), now, now)
        gate.nominal.receive(Nominal(sample.nominal), now, now)
        yield partial(gate.decide, now)


def _planar_cycles(loop: PlanarLoop, drive: list[Inputs]) -> Cycles:
    """Reading the scans is a large part of this node's work, so it is timed too."""
    while True:
        gate = loop.make_gate()
        yield from (partial(inputs.decided_by, gate) for inputs in drive)
