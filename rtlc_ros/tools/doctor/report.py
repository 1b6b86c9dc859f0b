"""The doctor's examination of `safety_filter` or `planar_filter`."""

from typing import Any, NamedTuple

from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.gate.planar import PlanarGate
from rtlc_ros.tools.configs import AnyConfig
from rtlc_ros.tools.doctor.examination import Examination
from rtlc_ros.tools.doctor.finding import Finding
from rtlc_ros.tools.doctor.source import AnyGate, Source


class Report(NamedTuple):
    findings: list[Finding]
    sensors: list[dict[str, Any]]


def examine(config: AnyConfig, source: Source, duration: float) -> Report:
    gate: AnyGate
    if isinstance(config, FilterConfig):
        gate = cruise = CruiseGate(config)
        inputs = reversed(cruise.sources.inputs.items())
        timeouts = {held: f"{name}.timeout" for name, held in inputs}
        if config.objects.topic:
            timeouts[cruise.sources.inputs["lead_speed"]] = "objects.timeout"
    else:
        gate = planar = PlanarGate(config)
        timeouts = {planar.sources.speed: "speed.timeout"}
    examination = Examination(gate, timeouts)
    findings = examination.run(source, duration)
    if isinstance(config, FilterConfig) and config.gap.sees_obstacles and not config.gap.sight:
        text = "gap.sight is off, so nothing keeps the robot from outdriving its sensor. Set it"
        findings.append(Finding("sensing", text, is_problem=False))
    if source.is_simulated:
        text = "the time is simulated, so the node needs use_sim_time: true"
        findings.append(Finding("timing", text, False, {"use_sim_time": True}))
    return Report(findings, examination.survey.sensors())
