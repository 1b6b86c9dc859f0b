"""What RViz shows of the footprint filter: the stopping area, and the point that limits."""

from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from rtlc_ros.core import Status
from rtlc_ros.gate.planar import PlanarGate
from rtlc_ros.gate.planar.outline import stopping_outlines

GREEN, AMBER, RED = (0.1, 0.7, 0.2), (1.0, 0.65, 0.0), (0.85, 0.1, 0.1)


def markers(gate: PlanarGate, frame: str) -> MarkerArray:
    result = gate.guard.result
    colour = {Status.PASSED: GREEN, Status.LIMITED: AMBER}.get(result.status, RED)
    edges = [
        corner
        for ring in stopping_outlines(gate.guard.filter)
        for index in range(len(ring))
        for corner in (ring[index - 1], ring[index])
    ]
    limiting = [complex(*result.point)] if result.point else []
    return MarkerArray(
        markers=[
            _marker(frame, "stopping area", Marker.LINE_LIST, edges, 0.01, colour),
            _marker(frame, "limiting point", Marker.SPHERE_LIST, limiting, 0.06, RED),
        ]
    )


def _marker(
    frame: str, name: str, kind: int, places: list[complex], size: float, colour: tuple[float, ...]
) -> Marker:
    marker = Marker(ns=name, type=kind, action=Marker.ADD if places else Marker.DELETE)
    marker.header.frame_id, marker.frame_locked = frame, True
    marker.lifetime.sec = 1
    marker.scale.x = marker.scale.y = marker.scale.z = size
    marker.color = ColorRGBA(r=colour[0], g=colour[1], b=colour[2], a=1.0)
    marker.points = [Point(x=place.real, y=place.imag) for place in places]
    return marker
