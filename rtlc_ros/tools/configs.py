"""Which filter a parameter file is for."""

from pathlib import Path

from rtlc_ros.formats.parameter_file import OUR_NODES, WILDCARDS, read_sections
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.gate.planar import PlanarFilterConfig

AnyConfig = FilterConfig | PlanarFilterConfig


def read_config(path: Path | None) -> AnyConfig:
    """By its section's name, `safety_filter` first. A renamed node is told by its parameters."""
    if path is None:
        return FilterConfig()
    sections = {name.rsplit("/", 1)[-1]: values for name, values in read_sections(path).items()}
    planar, cruise = PlanarFilterConfig.declared(), FilterConfig.declared()
    is_planar = PlanarFilterConfig.node in sections or any(
        sum(name in planar for name in values)
        > max(sum(name in cruise for name in values), len(values) / 2)
        for node, values in sections.items()
        if node not in OUR_NODES | WILDCARDS
    )
    if is_planar and FilterConfig.node not in sections:
        return PlanarFilterConfig.from_file(path)
    return FilterConfig.from_file(path)
