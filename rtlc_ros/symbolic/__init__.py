"""Safety filters for a user's own control-affine model."""

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.symbolic.filter import ModelFilter, ModelResult
from rtlc_ros.symbolic.model import Model

__all__ = ["ConfigError", "Model", "ModelFilter", "ModelResult", "Status"]
