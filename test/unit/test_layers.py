"""Imports point down the layers only, and only the top two know ROS."""

import ast
import subprocess
import sys

import pytest
from support import ROOT

ALLOWED = {
    "core": set(),
    "formats": {"core"},
    "acc": {"core"},
    "symbolic": {"core", "formats"},
    "messages": {"core"},
    "sensing": {"core", "acc", "messages"},
    "commands": {"core", "acc", "messages"},
}
ALLOWED["gate"] = {*ALLOWED}
ALLOWED["nodes"] = ALLOWED["sim"] = {*ALLOWED, "nodes", "ROS"}
ALLOWED["tools"] = {*ALLOWED} - {"nodes"}
ALLOWED["cli"] = {*ALLOWED, "ROS"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def layer_of(module):
    top, second, *_ = f"{module}.".split(".")
    if top in ("rclpy", "launch", "launch_ros") or top.endswith(("_msgs", "_srvs", "_interfaces")):
        return "ROS"
    return {"msg": "ROS"}.get(second, second) if top == "rtlc_ros" else None


@pytest.mark.parametrize(
    "layer", sorted(p.parent.name for p in ROOT.glob("rtlc_ros/*/__init__.py"))
)
def test_a_layer_imports_only_what_is_below_it(layer):
    files = (ROOT / "rtlc_ros" / layer).rglob("*.py")
    used = {layer_of(module) for path in files for module in imports(path)}
    assert used - {layer, None} <= ALLOWED[layer]


@pytest.mark.parametrize("module", ["rtlc_ros.acc", "rtlc_ros.gate.cruise", "rtlc_ros.cli.main"])
def test_the_filter_loads_nothing_heavy(module):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "scipy", "sympy", "osqp", "matplotlib", "rclpy"} & set(loaded)


def test_the_oracles_share_no_code_with_the_filter():
    for path in ROOT.glob("test/support/*oracle.py"):
        assert not [module for module in imports(path) if module.startswith("rtlc_ros")]
