"""Compiles each group whose source has changed. make, setup.py and CMake all run this."""

import argparse
import ast
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from rtlc_ros.native import store
from rtlc_ros.native.groups import GROUPS

COMPILER = "native/compiler.py"
KEEP_OLD_BUILDS = 3600.0  # s; a process that started earlier may still import from one


class BuildError(Exception):
    pass


def file_of(module: str) -> str | None:
    path = module.removeprefix("rtlc_ros.").replace(".", "/")
    files = (f"{path}.py", f"{path}/__init__.py")
    return next((file for file in files if (store.PACKAGE / file).is_file()), None)


def imported_files(source: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(source.read_bytes(), source)):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            members = [f"{node.module}.{alias.name}" for alias in node.names]
            names = [name if file_of(name) else str(node.module) for name in members]
        else:
            continue
        yield from filter(None, (file_of(name) for name in names if name.startswith("rtlc_ros.")))


def copy_sources(files: list[str], package: Path) -> set[str]:
    """Copy the files and all that they import, whose types and constants are compiled in too."""
    copied: set[str] = set()
    waiting = set(files)
    while waiting:
        file = waiting.pop()
        (package / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(store.PACKAGE / file, package / file)
        copied.add(file)
        waiting |= set(imported_files(package / file)) - copied
    for file in copied:
        for folder in Path(file).parents:
            (package / folder / "__init__.py").touch()
    return copied


def run_compiler(files: list[str], scratch: Path) -> None:
    # The copy, run from another folder than its own: there `build.py` would hide a package.
    script = shutil.copy(scratch / "rtlc_ros" / COMPILER, scratch)
    command = [sys.executable, script, *(f"rtlc_ros/{file}" for file in files)]
    environment = {**os.environ, "PYTHONHASHSEED": "0"}  # mypyc takes modules in a set's order
    done = subprocess.run(
        command, cwd=scratch, env=environment, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        said = (done.stdout + done.stderr).strip()
        raise BuildError(said if said and "\n" not in said else f"the compiler failed\n{said}")


def publish(binaries: Path, build: Path) -> None:
    """Other processes see the whole build or none of it."""
    build.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=build.parent) as beside:
        staged = Path(shutil.copytree(binaries, Path(beside, "build")))
        try:
            staged.rename(build)
        except OSError:
            if not build.is_dir():  # else another run has just built the same
                raise


def build_group(group: str, into: Path) -> str:
    """Compiles a copy of the source, so that an edit meanwhile cannot get under the hash."""
    files = [module.replace(".", "/") + ".py" for module in GROUPS[group]]
    with tempfile.TemporaryDirectory() as folder:
        scratch, started = Path(folder), time.monotonic()
        sources = copy_sources([*files, COMPILER], scratch / "rtlc_ros")
        build = into / store.build_name(group, sources, scratch / "rtlc_ros")
        if build.is_dir():
            return "up to date"
        run_compiler(files, scratch)
        (scratch / "binaries" / store.SOURCE_LIST).write_text("\n".join(sorted(sources)) + "\n")
        publish(scratch / "binaries", build)
    for old in store.builds(into, group):
        if old.stat().st_mtime < time.time() - KEEP_OLD_BUILDS:
            shutil.rmtree(old, ignore_errors=True)
    return f"compiled in {time.monotonic() - started:.0f} s"


def build_and_report(group: str, into: Path) -> bool:
    note = store.failure_note(into, group)
    try:
        outcome = build_group(group, into)
        note.unlink(missing_ok=True)
    except (BuildError, OSError, SyntaxError) as error:
        sys.stderr.write(f"{group}: not compiled, so it runs as plain Python: {error}\n")
        with suppress(OSError):
            into.mkdir(parents=True, exist_ok=True)
            note.write_text(f"{error}\n", encoding="utf-8")
        return False
    print(f"{group}: {outcome}", flush=True)
    return True


def main() -> int:
    installed = Path(sysconfig.get_path("platlib"), "rtlc_ros")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)}; all by default")
    parser.add_argument("--into", type=Path, default=installed, help="the installed package")
    parser.add_argument("--optional", action="store_true", help="succeed even if nothing compiles")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(GROUPS):
        parser.error(f"no group {unknown.pop()!r}. The groups are {', '.join(GROUPS)}")
    groups, into = arguments.groups or list(GROUPS), arguments.into / store.STORE
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        built = list(pool.map(lambda group: build_and_report(group, into), groups))
    return 0 if all(built) or arguments.optional else 1


if __name__ == "__main__":
    sys.exit(main())
