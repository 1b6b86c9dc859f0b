"""What the import contracts of pyproject.toml cannot see."""

import ast
import subprocess
import sys

import pytest
from support import ROOT


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


@pytest.mark.parametrize("module", ["rtlc_ros.acc", "rtlc_ros.gate.cruise", "rtlc_ros.cli.main"])
def test_the_filter_loads_nothing_heavy(module):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "scipy", "sympy", "osqp", "matplotlib", "rclpy"} & set(loaded)


def test_the_oracles_share_no_code_with_the_filter():
    for path in ROOT.glob("test/support/*oracle.py"):
        assert not [module for module in imports(path) if module.startswith("rtlc_ros")]


def test_only_the_ros_layers_import_the_generated_messages():
    """import-linter reads the source tree, where `rtlc_ros.msg` does not exist."""
    package = ROOT / "rtlc_ros"
    importers = {
        path.parent.relative_to(package).as_posix()
        for path in package.rglob("*.py")
        if any(module.startswith("rtlc_ros.msg") for module in imports(path))
    }
    assert importers == {"cli", "nodes", "sim/nodes"}
