"""The files that ship with the package."""

from pathlib import Path

from rtlc_ros.core import ConfigError


def shipped_config(name: str) -> Path:
    """A file of `config/`, in a checkout, a workspace or a virtual environment."""
    parents = Path(__file__).parents
    folders = [parents[2] / "config", *(parent / "share/rtlc_ros/config" for parent in parents)]
    for folder in folders:
        if (folder / name).is_file():
            return folder / name
    raise ConfigError(f"share/rtlc_ros/config/{name} is missing. Install rtlc_ros again")
