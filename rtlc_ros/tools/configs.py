"""Which filter a parameter file is for."""

from collections.abc import Collection
from pathlib import Path

from rtlc_ros.formats.parameter_file import OUR_NODES, WILDCARDS, read_sections
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.gate.planar import PlanarFilterConfig

AnyConfig = FilterConfig | PlanarFilterConfig


def read_config(path: Path | None) -> AnyConfig:
    """By its section's name, `safety_filter` first. Any other is told by its parameters."""
    if path is None:
        return FilterConfig()
    sections = {name.rsplit("/", 1)[-1]: values for name, values in read_sections(path).items()}
    renamed = [values for node, values in sections.items() if node not in OUR_NODES | WILDCARDS]
    unnamed = renamed or [values for node, values in sections.items() if node in WILDCARDS]
    is_planar = PlanarFilterConfig.node in sections or any(map(_is_mostly_planar, unnamed))
    if is_planar and FilterConfig.node not in sections:
        return PlanarFilterConfig.from_file(path)
    return FilterConfig.from_file(path)


def _is_mostly_planar(names: Collection[str]) -> bool:
    planar, cruise = (
        len(kind.declared().keys() & names) for kind in (PlanarFilterConfig, FilterConfig)
    )
    return planar > max(cruise, len(names) / 2)
