"""Test grids modelled on Euro NCAP's car-to-car rear tests and on UN R157."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from itertools import product

from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.sim.lead import Lead
from rtlc_ros.sim.loop import make_road, simulate, worst_plant
from rtlc_ros.sim.planner import CruisePlanner
from rtlc_ros.sim.scenario import Scenario

KMH = 1 / 3.6
EVENT_AT = 2.0  # s; when a lead brakes or appears
ROUNDING = 1e-6  # m


class Verdict(str, Enum):
    KEPT = "kept"
    UNAVOIDABLE = "unavoidable"
    VIOLATED = "violated"


@dataclass(frozen=True)
class Case:
    grid: str
    speed: float  # km/h, as the grids are written
    lead_speed: float
    gap: float
    lead_decel: float = 0.0
    appears: bool = False

    def __str__(self) -> str:
        start = f"{'appears at' if self.appears else 'from'} {self.gap:.3g} m"
        braking = f", brakes at {self.lead_decel:g} m/s²" if self.lead_decel else ""
        return f"{self.speed:g} km/h, lead {self.lead_speed:g} km/h {start}{braking}"


@dataclass(frozen=True)
class Outcome:
    case: Case
    verdict: Verdict
    least_gap: float
    best_gap: float  # under full braking from the moment that the lead can be seen


def cases() -> Iterator[Case]:
    for speed in range(10, 81, 10):
        yield Case("Euro NCAP CCRs", speed, 0, 5 * speed * KMH)
    for speed in range(30, 131, 10):
        yield Case("Euro NCAP CCRm", speed, max(20, speed - 60), 5 * speed * KMH)
    for gap, decel in product((12, 40), (2, 6)):
        yield Case("Euro NCAP CCRb 2023", 50, 50, gap, decel)
    for speed in range(30, 131, 10):
        yield Case("Euro NCAP CCRb 2026", speed, speed, speed * KMH, 4)
    slow_speeds = (5, *range(10, 61, 10))
    for speed, decel in product(slow_speeds, (1, 2, 4, 6, 8, 10)):
        yield Case("UN R157 lead brakes", speed, speed, 2 * speed * KMH, decel)
    for speed, slower, gap in product(range(20, 61, 10), range(10, 51, 10), (0, 5, 10, 20, 40, 60)):
        if slower <= speed:
            yield Case("UN R157 cut-in", speed, speed - slower, gap, appears=True)
    for speed, gap in product(slow_speeds, (10, 20, 40, 70, 100)):
        yield Case("UN R157 cut-out", speed, 0, gap, appears=True)


def judge(config: FilterConfig, case: Case) -> Outcome:
    """The planner holds its speed, and the vehicle is as bad as `config` allows."""
    acc, speed = config.acc, case.speed * KMH
    # On a cycle, so that the filter and the best controller learn of the lead together.
    event = round(EVENT_AT / acc.period) * round(acc.period * 1e9) / 1e9
    lead = Lead.braking(case.lead_speed * KMH, case.lead_decel, event)
    lead_stop = lead.times[-1]
    approach = 0.0 if case.lead_decel else min(case.gap / (speed - lead.speeds[0]), 20.0)
    duration = max(lead_stop, event + approach) + min(speed / acc.assured_decel, 60.0) + 3.0
    seen_at = event if case.appears else 0.0
    scenario = Scenario(speed, case.gap, lead, duration, seen_at)
    run = simulate(config, scenario, CruisePlanner.for_filter(config, speed))
    if run.gap_held:
        return Outcome(case, Verdict.KEPT, run.least_gap, run.least_gap)

    best = make_road(config, worst_plant(config, {"command_timeout": 1e6}), scenario)
    before = [sample for sample in run.samples if sample.time < seen_at]
    for sample in before:
        best.advance(sample.time)
        best.vehicle.command(sample.output, sample.time)
    best.advance(seen_at)
    best.vehicle.command(best.vehicle.full_braking, seen_at)
    best.advance(duration)
    braked_at_once = run.samples[len(before)].output == best.vehicle.full_braking
    excused = (
        braked_at_once
        and best.least_gap < acc.min_gap
        and run.least_gap >= best.least_gap - ROUNDING
    )
    verdict = Verdict.UNAVOIDABLE if excused else Verdict.VIOLATED
    return Outcome(case, verdict, run.least_gap, best.least_gap)
