"""The doctor's examination of the `safety_filter` node."""

from typing import Any, NamedTuple

from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.tools.doctor.examination import Examination
from rtlc_ros.tools.doctor.finding import Finding
from rtlc_ros.tools.doctor.source import Source


class Report(NamedTuple):
    findings: list[Finding]
    sensors: list[dict[str, Any]]


def examine(config: FilterConfig, source: Source, duration: float) -> Report:
    gate = CruiseGate(config)
    timeouts = {held: f"{name}.timeout" for name, held in reversed(gate.sources.inputs.items())}
    examination = Examination(gate, timeouts)
    findings = examination.run(source, duration)
    if config.gap.sees_obstacles and not config.gap.sight:
        text = "gap.sight is off, so nothing keeps the robot from outdriving its sensor. Set it"
        findings.append(Finding("sensing", text, is_problem=False))
    if source.is_simulated:
        text = "the time is simulated, so the node needs use_sim_time: true"
        findings.append(Finding("timing", text, False, {"use_sim_time": True}))
    return Report(findings, examination.survey.sensors())
