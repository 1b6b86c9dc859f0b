"""Files that once gave a traceback, or took minutes. `test/fuzz.py` looks for more."""

import pytest

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.foreign_keys import is_foreign
from rtlc_ros.formats.trace import read_trace
from rtlc_ros.formats.yaml_file import read_yaml

ALIAS_CHAIN = "a0: &a0 1\n" + "".join(f"a{i + 1}: &a{i + 1} [[[*a{i}]]]\n" for i in range(10))


def written(folder, text):
    (folder / "file").write_text(text)
    return folder / "file"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (ALIAS_CHAIN, "line 8: nested deeper than the limit of 20"),
        (f"a: &a {'x' * 100_000}\nb: [{'*a,' * 100}]", "more than the limit of 50000 values"),
        (f"? {'x' * 257}\n: 1", "a key is longer than the limit of 256"),
    ],
    ids=["depth", "text", "key"],
)
def test_yaml_cannot_swell_past_its_limits(tmp_path, text, complaint):
    with pytest.raises(ConfigError, match=complaint):
        read_yaml(written(tmp_path, text))


def test_an_alias_counts_the_same_each_time(tmp_path):
    assert read_yaml(written(tmp_path, f"[&a 1, {'*a,' * 999}]")) == [1] * 1000


@pytest.mark.parametrize("read", [read_yaml, read_trace])
@pytest.mark.parametrize("path", ["a\0b", "\ud800", "~no_such_user/file"], ids=ascii)
def test_an_impossible_path_is_refused(read, path):
    with pytest.raises(ConfigError, match="cannot read"):
        read(path)


def test_a_long_run_of_delimiters_in_a_cell_takes_no_quadratic_time(tmp_path):
    rows = "".join(f"{time},5,1{';' * 99_000}x\n" for time in range(10))
    assert read_trace(written(tmp_path, f"time,speed,note\n{rows}")).speeds == [5] * 10


def test_only_plausible_misspellings_are_compared_in_full(monkeypatch):
    monkeypatch.setattr("rtlc_ros.formats.foreign_keys.SequenceMatcher", None)
    assert is_foreign("other_key", ["max_decel", "gap_error"])
