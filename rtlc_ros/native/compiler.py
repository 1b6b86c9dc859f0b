"""Runs mypyc and the C compiler on the given files of the working folder, into `binaries/`."""

import os
import re
import shutil
import sys
import sysconfig
from pathlib import Path

OLDEST_MYPY = (1, 9)  # Ubuntu 24.04's
# What to drop from the copied source for a mypyc before each version. Neither changes a result.
MARKS_TO_DROP = {
    (1, 13): rb"(?m)^@final$",  # it would leave the class interpreted
    (2, 4): rb"\(ABC\)(?=:)",  # it may crash on the floats that a subclass inherits
}
# Other packages stay untyped, so that nothing but the hashed files shapes the code.
MYPY_OPTIONS = ["--no-site-packages", "--ignore-missing-imports", "--follow-imports=silent"]
# Each operation must round as it does in Python, which the proofs count on.
ROUND_AS_PYTHON = ["-fno-fast-math", "-ffp-contract=off"] + [
    f"-fno-builtin-{function}" for function in ("sin", "cos", "tan", "exp", "log", "pow")
]
INLINE_ACROSS_FUNCTIONS = "-fvisibility=hidden"


def require_c_tools() -> None:
    """mypyc would find that they are missing only after all its own work."""
    compiler, *_ = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()
    if not shutil.which(compiler):
        sys.exit(f"the C compiler {compiler} is missing")
    if not Path(sysconfig.get_path("include"), "Python.h").is_file():
        sys.exit("Python's headers (python3-dev) are missing")


def compile_files(files: list[str]) -> None:
    for variable in ("CFLAGS", "CPPFLAGS", "LDFLAGS", "MYPYPATH"):  # -ffast-math hides in these
        os.environ.pop(variable, None)
    try:
        from setuptools import setup  # noqa: I001 (mypyc must find setuptools loaded)
        from mypy.version import __version__
        from mypyc.build import mypycify
    except ImportError as error:
        sys.exit(f"mypyc (a part of mypy) and setuptools are needed: {error}")
    version = tuple(map(int, __version__.split(".")[:2]))
    if version < OLDEST_MYPY:
        sys.exit("mypy {} is too old: {}.{} or later is needed".format(__version__, *OLDEST_MYPY))
    require_c_tools()
    for mended_in, mark in MARKS_TO_DROP.items():
        if version < mended_in:
            for copy in map(Path, files):
                copy.write_bytes(re.sub(mark, b"", copy.read_bytes()))

    extensions = mypycify(["--config-file=", *MYPY_OPTIONS, *files], opt_level="2", debug_level="0")
    for extension in extensions:
        extension.extra_compile_args = [
            *extension.extra_compile_args,
            *ROUND_AS_PYTHON,
            INLINE_ACROSS_FUNCTIONS,
            "-Wno-error",
        ]
    command = ["--quiet", "build_ext", "--build-lib", "binaries", "--parallel", "2"]
    setup(name="binaries", packages=[], ext_modules=extensions, script_args=command)


if __name__ == "__main__":
    compile_files(sys.argv[1:])
