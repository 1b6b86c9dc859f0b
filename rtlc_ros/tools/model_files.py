"""Tells the two files of `model_filter` from others, without loading SymPy."""

from pathlib import Path

from rtlc_ros.formats.parameter_file import read_sections
from rtlc_ros.formats.yaml_file import read_yaml


def is_a_model(path: Path) -> bool:
    sections = read_yaml(path) if path.is_file() else None  # a pipe can be read only once
    return isinstance(sections, dict) and {"states", "dynamics"} <= sections.keys()


def is_for_a_model(path: Path) -> bool:
    """Whether this parameter file configures `model_filter`, and no other filter."""
    nodes = {name.rsplit("/", 1)[-1] for name in read_sections(path)} if path.is_file() else set()
    return "model_filter" in nodes and nodes.isdisjoint(["safety_filter", "planar_filter"])
