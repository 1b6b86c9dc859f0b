"""What every filter shares: settings, statuses, Taylor-Lagrange rows and the QP."""

from rtlc_ros.core.settings import ConfigError
from rtlc_ros.core.status import Status

__all__ = ["ConfigError", "Status"]
