"""The safety filter for adaptive cruise control."""

from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.controller import AccController
from rtlc_ros.acc.filter import AccFilter, AccResult
from rtlc_ros.core import ConfigError, Status

__all__ = ["AccConfig", "AccController", "AccFilter", "AccResult", "ConfigError", "Status"]
