"""The parameters of the simulation nodes."""

from dataclasses import dataclass

from rtlc_ros.core.settings import Settings, setting
from rtlc_ros.formats.node_config import NodeConfig, group
from rtlc_ros.sim.planner import CruisePlanner
from rtlc_ros.sim.scenario import ScenarioConfig
from rtlc_ros.sim.sensors import SensorConfig
from rtlc_ros.sim.vehicle import VehicleConfig


@dataclass(frozen=True, kw_only=True)
class ReportConfig(Settings):
    min_gap: float = setting(10.0, "The gap that the closing report is judged by", "m", high=1000)
    report: str = setting("", "A JSON file to write the closing report to")


@dataclass(frozen=True)
class PlantConfig(NodeConfig):
    node = "acc_plant"

    scenario: ScenarioConfig = group(ScenarioConfig)
    vehicle: VehicleConfig = group(VehicleConfig)
    sensors: SensorConfig = group(SensorConfig)
    report: ReportConfig = group(ReportConfig)


@dataclass(frozen=True)
class PlannerConfig(NodeConfig):
    node = "acc_planner"

    planner: CruisePlanner = group(CruisePlanner)
