"""Imports a group's binaries in place of its source, unless that source has changed."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

from rtlc_ros.native import store
from rtlc_ros.native.groups import GROUPS

GROUP_OF = {f"rtlc_ros.{module}": group for group in GROUPS for module in GROUPS[group]}


class Finder:
    """Chooses once for each group, so that a process never mixes its binaries and its source."""

    def __init__(self) -> None:
        self.stores: list[Path] = []
        self._forced_plain = os.environ.get("RTLC_PLAIN", "") not in ("", "0")
        self._why_plain: dict[str, str] = {}
        self._specs: dict[str, ModuleSpec | None] = {}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name in GROUP_OF:
            self.why_plain(GROUP_OF[name])
        return self._specs.get(name)

    def why_plain(self, group: str) -> str:
        if group not in self._why_plain:
            self._why_plain[group] = self._choose(group)
        return self._why_plain[group]

    def _choose(self, group: str) -> str:
        if self._forced_plain:
            return "RTLC_PLAIN is set"
        builds = [build for folder in self.stores for build in store.builds(folder, group)]
        for build in builds:
            if store.is_current(build, group):
                return self._adopt(build, group)
        for folder in self.stores:
            with suppress(OSError, ValueError):
                note = store.failure_note(folder, group).read_text(encoding="utf-8")
                return "not built: " + note.partition("\n")[0]
        return "built from other source, or for another Python" if builds else "not built"

    def _adopt(self, build: Path, group: str) -> str:
        files = store.binaries(build)
        specs = {name: spec_from_file_location(name, file) for name, file in files.items()}
        # Beside a small stub for each module lies one library, which holds all their code.
        libraries = [spec for name, spec in specs.items() if spec and name not in GROUP_OF]
        if len(libraries) != 1 or len(specs) != len(GROUPS[group]) + 1:
            return "its build is incomplete"
        try:
            module_from_spec(libraries[0])
        except ImportError as error:
            return f"its build does not load: {error}"
        self._specs.update(specs)
        return ""


_FINDER = Finder()


def use_compiled_code(package_path: Iterable[str]) -> None:
    _FINDER.stores = [Path(folder, store.STORE) for folder in package_path]
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)


def why_plain(group: str) -> str:
    """Why this process runs a group as plain Python. Empty if it runs compiled."""
    return _FINDER.why_plain(group)


def describe_code(*groups: str) -> str:
    """Which code runs for these groups, or for all: "compiled", or "plain Python (why)"."""
    reasons = {group: why_plain(group) for group in groups or GROUPS}
    said = {group: f"plain Python ({why})" if why else "compiled" for group, why in reasons.items()}
    if len(set(said.values())) == 1:
        return said.popitem()[1]
    return "; ".join(f"{group}: {code}" for group, code in said.items())
