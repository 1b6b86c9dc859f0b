"""The two shipped models in closed loop, from the files that their launch files use."""

from dataclasses import dataclass, field
from math import nan
from typing import NamedTuple

from rtlc_ros.core import Status
from rtlc_ros.core.decision import Decision
from rtlc_ros.formats.shipped import shipped_config
from rtlc_ros.gate.model import ModelFilterConfig, load_filter
from rtlc_ros.sim.config import PlannerConfig, PlantConfig
from rtlc_ros.sim.loop import drive
from rtlc_ros.sim.road import Road
from rtlc_ros.sim.robot import Robot, RobotPlannerConfig, RobotPlantConfig, World
from rtlc_ros.sim.run import Run
from rtlc_ros.sim.vehicle import Vehicle
from rtlc_ros.symbolic import ModelFilter


class Pose(NamedTuple):
    time: float
    x: float
    y: float
    clearance: float
    status: Status


@dataclass
class RobotRun:
    world: World
    goal: tuple[float, ...]
    poses: list[Pose] = field(default_factory=list)
    least_clearance: float = 0.0


def shipped_filter(name: str) -> ModelFilter:
    return load_filter(ModelFilterConfig.from_file(shipped_config(name)))


def run_robot() -> RobotRun:
    path, guard = shipped_config("robot_sim.yaml"), shipped_filter("robot_sim.yaml")
    world, planner = (
        RobotPlantConfig.from_file(path).world,
        RobotPlannerConfig.from_file(path).planner,
    )
    robot, run = Robot(world), RobotRun(world, planner.goal)
    while robot.time < world.duration:
        pose = robot.x, robot.y, robot.yaw
        result = guard.step(pose, planner.command(*pose))
        run.poses.append(Pose(robot.time, robot.x, robot.y, robot.clearance, result.status))
        robot.command(*result.control)
        robot.advance(len(run.poses) * guard.config.period)
    run.least_clearance = robot.least_clearance
    return run


def run_acc() -> Run:
    path, guard = shipped_config("acc_model_sim.yaml"), shipped_filter("acc_model_sim.yaml")
    plant, planner = PlantConfig.from_file(path), PlannerConfig.from_file(path).planner
    scenario = plant.scenario.build()
    road = Road(scenario, Vehicle(plant.vehicle, scenario.speed))

    def decide(nominal: float, _now: int) -> Decision[float]:
        result = guard.step([road.vehicle.speed, road.gap, road.lead_speed], [nominal])
        return Decision(result.control[0], result.status, result.reason, nan)

    return drive(road, guard.config.period, plant.report.min_gap, planner.command, decide)
