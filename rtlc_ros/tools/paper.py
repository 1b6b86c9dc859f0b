"""The paper's case study: the rows of its Table II, run from its Table I."""

import time
from dataclasses import dataclass
from statistics import median

from rtlc_ros.acc import AccConfig, AccController, AccFilter
from rtlc_ros.core.decision import Decision
from rtlc_ros.sim.loop import drive
from rtlc_ros.sim.planner import CruisePlanner
from rtlc_ros.sim.road import Road
from rtlc_ros.sim.run import Run
from rtlc_ros.sim.scenario import ScenarioConfig
from rtlc_ros.sim.vehicle import Vehicle, VehicleConfig

DRAG = (0.1, 5.0, 0.25)
DESIRED_SPEED = 24.0


@dataclass(frozen=True)
class Case:
    method: str
    horizon: float
    period: float
    printed_min_h: float | None = None  # Table II
    printed_step_time: float | None = None
    in_figure: bool = False

    @property
    def label(self) -> str:
        horizon = "" if self.method == "hocbf" else f"Δt {self.horizon:g}, "
        return f"{self.method} ({horizon}dt {self.period:g})"

    @property
    def config(self) -> AccConfig:
        return AccConfig(
            method=self.method,
            period=self.period,
            horizon=self.horizon,
            lead_max_decel=0.0,
            drag=DRAG,
        )


# Table I gives Δt = 0.1, but Table II's TLC figure suggests Δt = 1. Both are run.
CASES = (
    Case("hocbf", 0.1, 0.1, 1.825e-7, 1.3e-3, in_figure=True),
    Case("tlc", 1.0, 0.1, -0.6414, 1.3e-3, in_figure=True),
    Case("tlc", 0.1, 0.1, -0.6414, 1.3e-3),
    Case("event_tlc", 1.0, 0.1, 0.6511, 1.7e-3, in_figure=True),
    Case("event_tlc", 0.1, 0.1, 0.6511, 1.7e-3),
    Case("rtlc_paper", 0.85, 0.1, 6.2487, 1.4e-3, in_figure=True),
    Case("rtlc_paper", 0.5, 0.5, 1.1867, 1.3e-3),
    Case("rtlc_paper", 0.1, 0.1, 0.0092, 1.4e-3),
    Case("rtlc", 0.2, 0.1, in_figure=True),
    Case("rtlc", 0.85, 0.1),
    Case("rtlc", 0.5, 0.5),
    Case("rtlc", 0.1, 0.1),
)


def run_case(case: Case, problem1: bool = False) -> tuple[Run, float]:
    """(The run, the median time of a step). The nominal holds 24 m/s, or Problem 1 drives."""
    scenario = ScenarioConfig(scenario="paper").build()
    vehicle = Vehicle(VehicleConfig(drag=DRAG, command_timeout=2 * case.period), scenario.speed)
    road, planner = Road(scenario, vehicle), CruisePlanner(set_speed=DESIRED_SPEED, drag=DRAG)
    acc, controller = AccFilter(case.config), AccController(case.config, DESIRED_SPEED)
    step_times = []

    def decide(nominal: float, _now: int) -> Decision[float]:
        state, started = (vehicle.speed, road.gap, road.lead_speed), time.perf_counter()
        result = controller.drive(*state) if problem1 else acc.step(*state, nominal)
        step_times.append(time.perf_counter() - started)
        return Decision(result.accel, result.status, result.reason, result.margin)

    run = drive(road, case.period, case.config.min_gap, planner.command, decide)
    return run, median(step_times)
