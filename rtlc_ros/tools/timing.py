"""How long the node's decision takes on this machine."""

import os
import platform
import time
from collections.abc import Callable, Sequence
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.sim.lead import Lead
from rtlc_ros.sim.loop import EPOCH, simulate
from rtlc_ros.sim.planner import CruisePlanner
from rtlc_ros.sim.run import Sample
from rtlc_ros.sim.scenario import Scenario

DRIVE_STEPS = 2000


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
    """Plays back a drive in which a planner at full throttle is held behind a lead."""

    def __init__(self, config: FilterConfig) -> None:
        self._config, acc = config.with_a_plain_gap(), config.acc
        speed = 3 * acc.assured_decel
        stop = speed * (acc.response_time + 1.5)
        gap, duration = acc.min_gap + acc.gap_error + stop, max(DRIVE_STEPS * acc.period, 5.0)
        scenario = Scenario(speed, gap, Lead.braking(speed / 2), duration)
        self._samples: list[Sample] = simulate(
            config, scenario, CruisePlanner.for_filter(config, 100.0)
        ).samples[-DRIVE_STEPS:]

    def measure(
        self, period: float | None, seconds: float, on_progress: Callable[[float], None]
    ) -> tuple[list[float], list[float]]:
        """(Each decision's time, each one's time from when it was due). No period is a hot loop."""
        gate, clock = CruiseGate(self._config), time.perf_counter
        step = round(self._config.acc.period * 1e9)
        decisions, responses, now = [], [], EPOCH
        started = due = clock()
        for sample in cycle(self._samples):
            now += step
            gate.sources.receive((sample.speed, sample.gap, sample.lead_speed), now, now)
            gate.nominal.receive(Nominal(sample.nominal), now, now)
            if period:
                due = max(due + period, clock())
                time.sleep(max(due - clock(), 0.0))
            begun = clock()
            gate.decide(now)
            ended = clock()
            decisions.append(ended - begun)
            responses.append(ended - due)
            if ended - started > seconds:
                break
            if len(decisions) % 64 == 0:
                on_progress(ended - started)
        return decisions, responses
