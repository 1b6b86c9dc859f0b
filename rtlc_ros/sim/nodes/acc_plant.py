"""The `acc_plant` node: a simulated vehicle behind a lead, in real time."""

import sys

from geometry_msgs.msg import AccelStamped

from rtlc_ros.formats.json_output import write_json
from rtlc_ros.messages.stamps import set_stamp
from rtlc_ros.msg import VehicleState
from rtlc_ros.nodes.parameters import NODE_OPTIONS, Parameters
from rtlc_ros.nodes.process import run
from rtlc_ros.nodes.qos import HEAR_ANYONE, LATEST
from rtlc_ros.sim.config import PlantConfig
from rtlc_ros.sim.nodes.plant_node import PlantNode
from rtlc_ros.sim.road import Road
from rtlc_ros.sim.sensors import Sensors
from rtlc_ros.sim.vehicle import Vehicle

START_PATIENCE = 20.0  # s of the same braking command, after which the run starts all the same


class AccPlant(PlantNode):
    """The scene stands still while the filter brakes at start-up, so that is no part of the run."""

    def __init__(self) -> None:
        super().__init__(PlantConfig.node, **NODE_OPTIONS)
        self.parameters = Parameters(self, PlantConfig)
        self._config = config = self.parameters.config
        scenario = config.scenario.build()
        self._road = Road(scenario, Vehicle(config.vehicle, scenario.speed))
        self._duration = scenario.duration
        for note in scenario.notes:
            self.get_logger().warning(note)
        self._sensors = Sensors(config.sensors)
        self._first_command: tuple[int, float] | None = None
        self._state = self.create_publisher(VehicleState, "state", LATEST)
        self.create_subscription(AccelStamped, "cmd_safe", self._on_command, HEAR_ANYONE)
        self.create_timer(config.sensors.period, self._sense)

    def finish(self, cause: str) -> None:
        road, config = self._road, self._config.report
        held = road.least_gap >= config.min_gap
        self.get_logger().info(
            f"the gap {'held' if held else 'was VIOLATED'}: least gap {road.least_gap:.4f} m "
            f"against min_gap {config.min_gap:g} m, over {road.time:.1f} s"
        )
        if config.report:
            report = {
                "gap_held": held,
                "min_gap": road.least_gap,
                "final_gap": road.gap,
                "final_speed": road.vehicle.speed,
                "duration": road.time,
                "start_stamp": None if self.started is None else self.started / 1e9,
            }
            write_json(report, config.report)

    def _on_command(self, message: AccelStamped) -> None:
        now, command = self.advance(self._road, self._duration), message.accel.linear.x
        if self.started is None:
            if self._first_command is None:
                self._first_command = now, command
                self._road.vehicle.settle(command)
            since, first = self._first_command
            if command == first < 0 and (now - since) / 1e9 < START_PATIENCE:
                return
            self.started = now
            self.get_logger().info("the run starts")
        self._road.vehicle.command(command, self._road.time)

    def _sense(self) -> None:
        now = self.advance(self._road, self._duration)
        self._sensors.measure(self._road, now)
        for stamp, (speed, gap, lead_speed) in self._sensors.arrived(now):
            state = VehicleState(speed=speed, gap=gap, lead_speed=lead_speed)
            set_stamp(state.header.stamp, stamp)
            self._state.publish(state)


def main() -> int:
    return run(AccPlant)


if __name__ == "__main__":
    sys.exit(main())
