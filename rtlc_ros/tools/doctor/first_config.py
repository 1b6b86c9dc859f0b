"""A first parameter file for a filter: the shipped `nav2` or `planar`, fitted to what is heard."""

import json
from collections.abc import Mapping
from math import floor, inf
from typing import Any

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.parameter_file import read_parameters
from rtlc_ros.formats.shipped import shipped_config
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.gate.planar import PlanarFilterConfig
from rtlc_ros.messages.types import ODOMETRY, TRANSFORMS, TWIST, TWIST_STAMPED
from rtlc_ros.sensing.kinds import KINDS
from rtlc_ros.tools.doctor.report import examine
from rtlc_ros.tools.doctor.source import Source

BOUNDS = {
    "sensing.odometry_drift": "the odometry's worst error, as a share of the way",
    "max_decel": "how fast it always slows when the speed is set to 0",
    "actuator_delay": "from a command until the base reacts",
    "actuator_lag": "the time constant of its speed controller",
    "gap_error": "the worst error of a range",
    "speed_error": "the worst error of the speed, and the controller's overshoot",
}
TO_MEASURE = {
    FilterConfig.node: {
        "gap.corridor_width": "the robot's width, and a little more",
        "gap.offset": "from the sensor forward to the bumper",
        "gap.sight": "how far the sensor surely sees a dark obstacle",
        "max_accel": "the most that the base can speed up",
        **BOUNDS,
    },
    PlanarFilterConfig.node: {
        "footprint": "the robot's outline, with x ahead",
        **BOUNDS,
        "max_turn_decel": "how fast its turn always slows when the turn rate is set to 0",
        "turn_error": "the worst error of the turn rate, and the controller's overshoot",
    },
}


class NothingToGuardWith(ConfigError):
    """The robot shows no odometry, or no sensor of obstacles."""


def first_config(node: str, source: Source, namespace: str, duration: float) -> str:
    """The text of the file."""
    is_cruise = node == FilterConfig.node
    kind: type[FilterConfig | PlanarFilterConfig] = (
        FilterConfig if is_cruise else PlanarFilterConfig
    )
    shipped, group = ("nav2.yaml", "gap") if is_cruise else ("planar.yaml", "scan")
    values = read_parameters(shipped_config(shipped), node, kind.declared())
    topics = _topics(source, namespace, group)
    values |= {name: value for name, value in topics.items() if name in kind.declared()}
    report = examine(kind.from_values(values), source, duration)
    for finding in reversed(report.findings):
        values |= finding.settings
    for sensor in report.sensors if is_cruise else ():
        _fit_the_strip(values, sensor)
    unused = _candidates(source, namespace, "", *KINDS)
    return _text(node, values, [item for item in unused if item[0] != values[f"{group}.topic"]])


def _fit_the_strip(values: dict[str, Any], sensor: Mapping[str, Any]) -> None:
    if 0.1 <= sensor["range_max"] < inf:
        reach = floor(sensor["range_max"] * 100 + 0.01) / 100
        values["gap.sight"] = min(values["gap.sight"], reach)
    if 0 < sensor["range_min"] < 10:
        blind = round(sensor["range_min"] - values["gap.offset"] + 0.05, 2)
        values["min_gap"] = max(values["min_gap"], blind)


def _topics(source: Source, namespace: str, group: str) -> dict[str, Any]:
    odometry = _candidates(source, namespace, "odom", ODOMETRY)
    sensors = _candidates(source, namespace, "scan", *KINDS)
    if not (odometry and sensors):
        lacking = " or ".join(KINDS) if odometry else ODOMETRY
        raise NothingToGuardWith(
            f"no topic is {lacking}, so no configuration was written. "
            "Check the drivers, --namespace and ROS_DOMAIN_ID"
        )
    commands = _candidates(source, namespace, "cmd_vel", TWIST, TWIST_STAMPED)
    command, kind = next((item for item in commands if "cmd" in item[0]), ("cmd_vel", TWIST))
    inside = "twist." if kind == TWIST_STAMPED else ""
    values = {
        "command.type": kind,
        "command.speed_field": f"{inside}linear.x",
        "command.turn_field": f"{inside}angular.z",
        "command.lateral_field": f"{inside}linear.y",
        "command.input_topic": command,
        "command.output_topic": f"{command}_safe",
        "speed.topic": odometry[0][0],
        f"{group}.topic": sensors[0][0],
        f"{group}.type": sensors[0][1],
    }
    for name in ("tf", "tf_static"):
        for topic, _ in _candidates(source, namespace, name, TRANSFORMS)[:1]:
            if topic.endswith(f"/{name}") and topic != f"/{name}":
                values[f"sensing.{name}_topic"] = topic
    return values


def _candidates(source: Source, namespace: str, usual: str, *kinds: str) -> list[tuple[str, str]]:
    """(Topic, type), the likeliest first: by the usual name, by the order of `kinds`, by length."""
    prefix = f"/{namespace.strip('/')}/".replace("//", "/")
    found = [
        (topic, kind)
        for topic, types in source.types.items()
        for kind in types
        if kind in kinds and topic.startswith(prefix)
    ]
    return sorted(
        found,
        key=lambda it: (not it[0].endswith(f"/{usual}"), kinds.index(it[1]), len(it[0]), it[0]),
    )


def _text(node: str, values: Mapping[str, Any], unused: list[tuple[str, str]]) -> str:
    def line(name: str) -> str:
        return f"    {name}: {json.dumps(values[name])}"

    lines = [
        "# Written by rtlc doctor, for a small indoor robot. SI units.",
        "# The guarantee holds only once every line marked MEASURE is true of your robot.",
        "",
        f"/**/{node}:",
        "  ros__parameters:",
        *(f"{line(name)}  # MEASURE: {what}" for name, what in TO_MEASURE[node].items()),
        "",
        *(line(name) for name in values if name not in TO_MEASURE[node]),
    ]
    if unused:
        lines += ["", "    # Also there. Add those that are sensors of their own:"]
    for number, (topic, kind) in enumerate(unused, 2):
        entry = json.dumps({"topic": topic, "type": kind})
        lines.append(f"    # sensors.sensor_{number}: {entry}")
    return "\n".join(lines) + "\n"
