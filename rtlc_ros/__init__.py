"""A runtime safety filter for ROS 2, built on robust Taylor-Lagrange Control."""

from pkgutil import extend_path

from rtlc_ros.native.loader import use_compiled_code

# A checkout on sys.path would otherwise hide the installed, generated `rtlc_ros.msg`.
__path__ = extend_path(__path__, __name__)
use_compiled_code(__path__)
