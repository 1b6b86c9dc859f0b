"""The files that ship with the package."""

import os
from pathlib import Path

from rtlc_ros.core import ConfigError


def shipped_file(name: str) -> Path:
    """A file such as `config/nav2.yaml`, in a checkout, a workspace or a virtual environment."""
    parents = Path(__file__).parents
    for folder in (parents[2], *(parent / "share/rtlc_ros" for parent in parents)):
        if (folder / name).is_file():
            return folder / name
    raise ConfigError(f"share/rtlc_ros/{name} is missing. Install rtlc_ros again")


def shipped_config(name: str) -> Path:
    return shipped_file(f"config/{name}")


def find_config(name: str) -> Path:
    """The user's file, or else the shipped one of that name without its ending, as `highway`."""
    shipped = {path.stem: path for path in shipped_config("acc_sim.yaml").parent.glob("*.yaml")}
    if os.path.exists(name) and not os.path.isdir(name):
        return Path(name)
    if name not in shipped and (stem := Path(name).stem) in shipped:
        raise ConfigError(f"cannot read {name}: no such file. For the shipped one, pass {stem}")
    return shipped.get(name, Path(name))
