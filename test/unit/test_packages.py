"""What rosdep installs is enough to start, and whatever needs more says how to get it."""

import re
import subprocess
import sys

import pytest
from support import ROOT

from rtlc_ros.core.packages import FROM_PIP, how_to_install


def rtlc_without_pip_packages(*arguments, folder):
    code = (
        f"import sys; sys.modules.update(dict.fromkeys({list(FROM_PIP)}));"
        "from rtlc_ros.cli.main import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_the_manifest_has_no_pip_key():
    assert not re.findall(r"[-_]pip<", (ROOT / "package.xml").read_text())


def test_a_model_with_several_inputs_runs_without_osqp(tmp_path):
    done = rtlc_without_pip_packages("example", "robot", "--json", folder=tmp_path)
    assert done.returncode == 0, done.stderr


def test_replay_without_rosbags_says_what_to_install(tmp_path):
    done = rtlc_without_pip_packages("replay", "drive.mcap", folder=tmp_path)
    assert done.returncode == 2
    assert "pip install 'rosbags>=" in done.stderr


@pytest.mark.parametrize(
    ("prefix", "module", "advice"),
    [
        ("/my env", "rosbags.highlevel", "'/my env/bin/python' -m pip install 'rosbags>=0.10.11'"),
        ("/my env", "yaml", "-m pip install PyYAML"),
        ("/usr", "yaml", "sudo apt install python3-yaml"),
        ("/usr", "osqp", "--system-site-packages ~/rtlc_venv && . ~/rtlc_venv/bin/activate && pip"),
    ],
)
def test_the_advice_never_runs_pip_on_the_systems_python(monkeypatch, prefix, module, advice):
    monkeypatch.setattr(sys, "base_prefix", "/usr")
    monkeypatch.setattr(sys, "prefix", prefix)
    monkeypatch.setattr(sys, "executable", f"{prefix}/bin/python")
    assert advice in how_to_install(module)
