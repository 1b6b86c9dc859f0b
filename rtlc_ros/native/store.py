"""Where builds are kept, and how one is known to match the source.

A build is a folder, named for a hash of everything that the compiler read. It never changes.
"""

import hashlib
from collections.abc import Iterable
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from rtlc_ros.native.groups import GROUPS

PACKAGE = Path(__file__).parents[1]
STORE = "_compiled"  # in the installed package, beside the generated messages
SOURCE_LIST = "sources.txt"
SUFFIX = EXTENSION_SUFFIXES[0]  # names this Python and this processor


def build_name(group: str, files: Iterable[str], package: Path = PACKAGE) -> str:
    digest = hashlib.sha256(repr((SUFFIX, sorted(GROUPS[group]))).encode())
    for file in sorted(files):
        digest.update(file.encode() + hashlib.sha256((package / file).read_bytes()).digest())
    return f"{group}-{digest.hexdigest()[:20]}"


def builds(store: Path, group: str) -> list[Path]:
    return sorted(store.glob(f"{group}-*"))


def failure_note(store: Path, group: str) -> Path:
    """Why the last attempt built nothing. pip hides what a build prints, so this says it later."""
    return store / f"{group}.failure.txt"


def is_current(build: Path, group: str) -> bool:
    try:
        return build.name == build_name(group, (build / SOURCE_LIST).read_text().split())
    except (OSError, ValueError):
        return False


def binaries(build: Path) -> dict[str, Path]:
    """The file of each module in a build, by the name that imports it."""
    return {
        ".".join(file.relative_to(build).parts).removesuffix(SUFFIX): file
        for file in build.rglob(f"*{SUFFIX}")
    }
