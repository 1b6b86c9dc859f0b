import json

import pytest

from rtlc_ros.cli.main import main


@pytest.fixture
def rtlc(capsys, tmp_path, monkeypatch):
    """Runs the command. Returns its JSON if it was asked for, or else all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0):
        assert main([str(argument) for argument in arguments]) == code
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in arguments else printed.out + printed.err

    return run
