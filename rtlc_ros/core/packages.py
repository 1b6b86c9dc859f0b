"""What to tell a user who lacks a Python package."""

import shlex
import sys

# ROS's package managers do not carry these.
FROM_PIP = {"osqp": "osqp>=1,<2", "rosbags": "rosbags>=0.10.11"}
PIP_NAMES = {"yaml": "PyYAML"}
ENVIRONMENT = "~/rtlc_venv"


def how_to_install(module: str) -> str:
    """The commands that make `module` importable for this program."""
    package = module.partition(".")[0]
    requirement = shlex.quote(FROM_PIP.get(package) or PIP_NAMES.get(package, package))
    if sys.prefix != sys.base_prefix:
        return f"Run: {shlex.quote(sys.executable)} -m pip install {requirement}"
    if package not in FROM_PIP:
        return f"On Ubuntu or Debian, run: sudo apt install python3-{package}"
    # The system's Python refuses pip (PEP 668). Our executables use the python3 on the PATH.
    return (
        "Run this, and in each new shell its middle command: "
        f"python3 -m venv --system-site-packages {ENVIRONMENT} && "
        f". {ENVIRONMENT}/bin/activate && pip install {requirement}"
    )
