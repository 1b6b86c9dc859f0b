"""Compiled code must be the source's equal, and must never outlive it."""

import copy
import os
import pickle
import re
import shutil
import subprocess
import sys
from random import Random

import numpy as np
import pytest
from support import ROOT
from support.decisions import DRIVES

from rtlc_ros.acc import AccConfig, AccFilter
from rtlc_ros.native.groups import GROUPS
from rtlc_ros.native.loader import GROUP_OF


def python(*arguments, cwd, **variables):
    environment = {**os.environ, "RTLC_PLAIN": "", **variables}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("group", GROUPS)
def test_compiled_and_plain_decide_alike_and_compile_nothing_in_a_step(group):
    def drive(plain):
        done = python("-m", "support.decisions", group, cwd=ROOT / "test", RTLC_PLAIN=plain)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    fast_code, *results = drive("0")
    if fast_code != "compiled":
        pytest.skip(f"{group} runs as {fast_code}")
    plain_code, *expected = drive("1")
    assert plain_code == "plain Python (RTLC_PLAIN is set)"
    assert not [pair for pair in zip(results, expected, strict=True) if pair[0] != pair[1]][:3]
    for status in ("PASSED", "LIMITED", "INFEASIBLE", "INVALID"):
        assert any(status in result for result in results)


def test_no_module_is_in_two_groups():
    assert len(GROUP_OF) == sum(map(len, GROUPS.values()))


def pickled(value):
    return pickle.loads(pickle.dumps(value))


# A ModelFilter could never be pickled.
@pytest.mark.parametrize(
    ("group", "clone"),
    [*((group, copy.deepcopy) for group in GROUPS), ("acc", pickled), ("planar", pickled)],
)
def test_a_copy_of_a_filter_carries_on_like_the_original(group, clone):
    for guard, steps in DRIVES[group](Random(2)):
        for arguments in steps[:10]:
            guard.step(*arguments)
        twin = clone(guard)
        results = [guard.step(*arguments) for arguments in steps[10:20]]
        for arguments, result in zip(steps[10:20], results, strict=True):
            copied = twin.step(*arguments)
            if group == "planar" and guard.config.avoid == "steer":  # the twin's OSQP is new
                assert copied.status == result.status
                assert copied.twist == pytest.approx(result.twist, abs=1e-7)
            else:
                assert repr(copied) == repr(result)
        assert repr(pickled(results)) == repr(clone(results)) == repr(results)


@pytest.mark.parametrize("kind", [int, np.int64, np.float32, np.float64, np.array])
@pytest.mark.parametrize(
    ("group", "arguments"),
    [
        ("acc", {"speed": 20, "gap": 36, "lead_speed": 15, "nominal": 3}),
        ("planar", {"velocity": [0, 0, 0], "points": [[1, 0]], "nominal": [3, 0, 1]}),
        ("symbolic", {"state": None, "nominal": None}),
    ],
)
def test_any_kind_of_number_is_taken_by_keyword(group, arguments, kind):
    def convert(value, kind):
        return [convert(item, kind) for item in value] if isinstance(value, list) else kind(value)

    guard, _ = next(DRIVES[group](Random(3)))
    if group == "symbolic":
        arguments = {"state": [3] * len(guard.model.states), "nominal": [1] * len(guard.resting)}
    results = []
    for each in (float, kind):
        guard.reset()
        given = {**arguments, "age": 0, "elapsed": 1}
        results.append(guard.step(**{name: convert(given[name], each) for name in given}))
    assert repr(results[0]) == repr(results[1])


class CountingFilter(AccFilter):
    steps = 0

    def step(self, *arguments, **keywords):
        self.steps += 1
        return super().step(*arguments, **keywords)


def test_the_cruise_filter_can_be_subclassed():
    guard = CountingFilter(AccConfig())
    assert guard.step(20, 40, 15, 3) == AccFilter(AccConfig()).step(20, 40, 15, 3)
    assert copy.deepcopy(guard).steps == pickled(guard).steps == 1


TOY = {
    "native/groups.py": 'GROUPS = {"toy": ["outer", "inner"]}',
    "constants.py": "from typing import Final\nSTEP: Final = 1.0",
    "inner.py": "from rtlc_ros.constants import STEP\n"
    "def up(x: float) -> float: return x + STEP\n"
    "def is_exact(x: float) -> bool: return (x + 1e16) - 1e16 == x",
    "outer.py": "from rtlc_ros.inner import up\ndef twice(x: float) -> float: return up(up(x))",
    "unrelated.py": "wrong: int = ''",
}
ASK_THE_TOY = """
from rtlc_ros import inner, outer
from rtlc_ros.native.loader import describe_code
print(outer.twice(0.0), inner.__file__[-2:], outer.__file__[-2:], describe_code())
assert not inner.is_exact(0.5)
"""


def build(folder, *options, **variables):
    command = "-m", "rtlc_ros.native.build", "--into", "rtlc_ros", *options
    return python(*command, cwd=folder, **variables)


def ask(folder, **variables):
    done = python("-B", "-c", ASK_THE_TOY, cwd=folder, **variables)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.fixture
def toy(tmp_path):
    """A package with our build and loader, and one tiny group."""
    shutil.copytree(ROOT / "rtlc_ros/native", tmp_path / "rtlc_ros/native")
    shutil.copy(ROOT / "rtlc_ros/__init__.py", tmp_path / "rtlc_ros")
    for name, text in TOY.items():
        (tmp_path / "rtlc_ros" / name).write_text(text + "\n")
    return tmp_path


def test_a_build_runs_only_while_it_matches_its_source(toy):
    assert ask(toy) == "2.0 py py plain Python (not built)"
    done = build(toy, CFLAGS="-ffast-math")
    if re.search("(is|are) (missing|needed)", done.stderr):
        pytest.skip(done.stderr)
    assert done.returncode == 0, done.stderr
    assert ask(toy) == "2.0 so so compiled"
    assert ask(toy, RTLC_PLAIN="1") == "2.0 py py plain Python (RTLC_PLAIN is set)"

    for name, old, new in (("inner.py", "x + STEP", "x - STEP"), ("constants.py", "1.0", "-1.0")):
        source = toy / "rtlc_ros" / name
        source.write_text(TOY[name].replace(old, new) + "\n")
        assert ask(toy).startswith("-2.0 py py plain Python (built from other source")
        source.write_text(TOY[name] + "\n")
    (toy / "rtlc_ros/unrelated.py").write_text("edited = True\n")
    assert build(toy).stdout == "toy: up to date\n"
    assert ask(toy) == "2.0 so so compiled"

    (library,) = toy.glob("rtlc_ros/_compiled/*/*__mypyc*")
    library.write_bytes(b"damaged")
    assert ask(toy).startswith("2.0 py py plain Python (its build does not load")
    library.unlink()
    assert ask(toy) == "2.0 py py plain Python (its build is incomplete)"


@pytest.mark.parametrize(
    ("mypy", "complaint"),
    [
        ("raise ImportError", "mypyc (a part of mypy)"),
        ("__version__ = '0.942'", "mypy 0.942 is too old"),
        ("__version__ = '1.9.0'", "the C compiler no-such-cc is missing"),
    ],
)
def test_without_the_tools_an_install_goes_on_and_says_why(toy, mypy, complaint):
    for name, text in (("mypy/version.py", mypy), ("mypyc/build.py", "mypycify = None")):
        file = toy / "site" / name
        file.parent.mkdir(parents=True)
        file.write_text(text)
        file.with_name("__init__.py").touch()
    tools = {"PYTHONPATH": str(toy / "site"), "CC": "no-such-cc"}
    done = build(toy, "--optional", **tools)
    assert done.returncode == 0 and f"plain Python: {complaint}" in done.stderr
    assert build(toy, **tools).returncode == 1
    assert ask(toy).startswith(f"2.0 py py plain Python (not built: {complaint}")
