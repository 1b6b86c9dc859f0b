"""The safety filter for a robot's whole footprint, in every direction."""

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.planar.config import PlanarConfig
from rtlc_ros.planar.filter import PlanarFilter, PlanarResult

__all__ = ["ConfigError", "PlanarConfig", "PlanarFilter", "PlanarResult", "Status"]
