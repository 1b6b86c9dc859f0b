"""Each library as a worker process, in an environment of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
# The name to show, the module in filters/, and the file in requirements/.
LIBRARIES = {
    "rtlc_ros": ("ours", None),
    "cbfpy": ("peer_cbfpy", "cbfpy"),
    "cbfpy, ElastiQP": ("peer_cbfpy", "cbfpy_elastiqp"),
    "run-time-assurance": ("peer_rta", "rta"),
}
FAST_JAX = {
    "JAX_ENABLE_X64": "1",
    "JAX_PLATFORMS": "cpu",
    "XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false",
    "OPENBLAS_NUM_THREADS": "1",
}


def interpreter(requirements: str | None) -> str | None:
    """None if the peer cannot be installed under this Python."""
    if requirements is None:
        return sys.executable
    folder, pins = HERE.parent / f".venv-{requirements}", HERE / f"requirements/{requirements}.txt"
    stamp, python = folder / "installed", str(folder / "bin/python")
    if not stamp.exists() or stamp.read_text() != pins.read_text():
        print(f"Installing {requirements} into {folder.name} ...", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        (folder / "COLCON_IGNORE").touch()
        if subprocess.run([python, "-m", "pip", "install", "--quiet", "-r", pins]).returncode:
            return None
        stamp.write_text(pins.read_text())
    return python


def installed() -> list[str]:
    return [name for name, (_, requirements) in LIBRARIES.items() if interpreter(requirements)]


class Worker:
    def __init__(self, name: str) -> None:
        module, requirements = LIBRARIES[name]
        self._process = subprocess.Popen(
            [str(interpreter(requirements)), str(HERE / "worker.py"), module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={**os.environ, **FAST_JAX},
        )

    def ask(self, problem: str, cases: list[Any], pause: float = 0.0) -> dict[str, Any]:
        request = {"problem": problem, "cases": cases, "pause": pause}
        print(json.dumps(request), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.communicate()
