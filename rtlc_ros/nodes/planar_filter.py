"""The `planar_filter` node: guards a robot's whole footprint, in every direction."""

import sys
from math import nan

from std_srvs.srv import SetBool
from visualization_msgs.msg import MarkerArray

from rtlc_ros.commands.twist import Motion
from rtlc_ros.core.decision import Decision
from rtlc_ros.gate.planar import PlanarFilterConfig, PlanarGate
from rtlc_ros.gate.planar.guard import BYPASSED
from rtlc_ros.msg import PlanarStatus
from rtlc_ros.nodes.filter_node import FilterNode
from rtlc_ros.nodes.markers import markers
from rtlc_ros.nodes.process import run
from rtlc_ros.nodes.qos import LATEST
from rtlc_ros.planar.filter import UNSEEN
from rtlc_ros.sensing.planar import PlanarState

MARKER_PERIOD = 0.1  # s


class PlanarFilterNode(FilterNode[PlanarFilterConfig, PlanarState, Motion]):
    gate: PlanarGate

    def __init__(self) -> None:
        super().__init__(PlanarFilterConfig, PlanarGate, PlanarStatus)
        self.create_service(SetBool, "~/bypass", self._bypass)
        self._markers = self.create_publisher(MarkerArray, "~/markers", LATEST)
        self.create_timer(MARKER_PERIOD, self._show)

    def describe(self, status: PlanarStatus, decision: Decision[Motion], now: int) -> None:
        sources, guard = self.gate.sources, self.gate.guard
        status.header.frame_id = sources.surroundings.base_frames()[0]
        status.speed_age, status.sensor_age = sources.speed.age(now), sources.sensor_age(now)
        status.state_age = max(status.speed_age, status.sensor_age)
        status.nominal[:], status.output[:] = self.gate.nominal.value.value[:3], decision.output[:3]
        status.point[:] = guard.result.point or (nan, nan)
        status.unseen, status.bypass_left = guard.result.reason == UNSEEN, guard.bypass_left(now)
        self.gate.caution = BYPASSED if status.bypass_left else ""

    def _bypass(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        driving = self.gate.config.driving
        self.gate.guard.bypass(request.data, self.now())
        response.success, response.message = True, "the bypass has ended"
        if request.data:
            limits = f"{driving.bypass_time:g} s, at up to {driving.bypass_speed:g} m/s"
            response.message = f"{BYPASSED} for {limits}"
        self.get_logger().warning(response.message)
        return response

    def _show(self) -> None:
        if self._markers.get_subscription_count():
            frame = self.gate.sources.surroundings.base_frames()[0]
            self._markers.publish(markers(self.gate, frame))


def main() -> int:
    return run(PlanarFilterNode)


if __name__ == "__main__":
    sys.exit(main())
