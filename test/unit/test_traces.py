import pytest

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.trace import read_trace


def read(tmp_path, content, **options):
    path = tmp_path / "trace.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_trace(path, **options)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("time,speed\n0,10\n1,12.5\n2,15\n", {}),
        ("\ufeffcycSecs,cycMps,cycGrade\r\n0,10,0\r\n1,12.5,0\r\n2,15,0", {}),
        ("Zeit;Geschwindigkeit (km/h)\n7,5;36,0\n8,5;45\n9,5;54\n;\n", {}),
        ("t\tv [km/h]\r0\t36\r1\t45\r2\t54\r".encode("utf-16"), {}),
        (
            "A title, 2019\n\nDate,9,10,2019\nTime,Speed2,E\n480,10,1\n481,12.5,\n482,15,1\nEnd\n",
            {},
        ),
        ("NY.TXT\tA cycle\r\r\nTest Time, secs Speed, km/h\r\r\n0\t36\r\r\n1\t45\r\r\n2\t54", {}),
        ("0 10\n1   12,5\n 2 15\n", {"speed_unit": "m/s"}),
        ('"speed","time (ms)"\n"10",0\n"12,5",1000\n"15",2000\n', {}),
        ("# time speed(m/s)\n0 10\n# a remark\n1 12.5\n1 12.5\n2 15\n", {}),
        ("time,speed\ns,km/h\n0,36\n1,45\n2,54\n", {}),
        ("time,mode,speed\n23:00:59,ACC,10\n23:01:00,ACC,12.5\n23:01:01,off,15\n", {}),
        ("t,v_a,v_b\n0,1,36\n1,1,45\n2,1,54\n", {"speed_column": "V_B", "speed_unit": "km/h"}),
        ("0,1,10\n1,1,12.5\n2,1,15\n", {"speed_column": "3", "speed_unit": "m/s"}),
        ("0,10,\n1,12.5,\n2,15,\n", {"speed_unit": "m/s"}),
    ],
)
def test_the_same_trace_however_it_was_saved(tmp_path, content, options):
    trace = read(tmp_path, content, **options)
    assert (trace.times, trace.speeds) == ([0, 1, 2], pytest.approx([10, 12.5, 15]))


def test_missing_samples_are_bridged_and_an_assumed_unit_is_said(tmp_path):
    trace = read(tmp_path, "time,speed\n0,\n1,4\n2,NaN\n3,6\n4\n")
    assert (trace.times, trace.speeds) == ([0, 1, 3, 4], [4, 4, 6, 6])
    assert "read as m/s" in trace.notes[0] and "3 missing" in trace.notes[1]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("0,10\n1,12\n", {}, "Pass --speed-unit"),
        ("t,Speed1,Speed2\n0,1,2\n1,1,2\n", {}, "--speed-column.*Speed1, Speed2"),
        ("t,speed\n0,1\n1,2\n", {"speed_column": "sped"}, "Did you mean 'speed'"),
        ("a,b,speed\n0,0,1\n1,1,2\n", {}, "--time-column"),
        ("t,speed (mph)\n0,1\n1,2\n", {"speed_unit": "km/h"}, "header says mph"),
        ("t,speed (knots)\n0,1\n1,2\n", {}, "not supported"),
        ("t,v\n0,44\n1,29\n", {}, "does not look like m/s"),
        ("t,v\n" + "".join(f"{n}00,1\n" for n in range(50)), {}, "does not look like seconds"),
        ("t,v\n0,1\n2,1\n1,1\n", {}, "line 4: the time '1' does not increase"),
        ("t,v\n0,1\n1,fast\n2,1\n3,1\n", {}, "line 3: 'fast' is not a number"),
        ("t,v\n0,#DIV/0!\n1,1\n2,1\n", {}, "line 2: '#DIV/0!' is not a number"),
        ("t,v\n0,1\n1,-999\n", {}, "line 3: a speed of -999"),
        ("time,speed\n0,0,10,5\n1,0,11,5\n", {}, "Decimal commas need"),
        ("t;v\n0;1,5\n1;1.5\n", {}, "mix decimal"),
        ("t (s),v\n0,1\n1e9,1\n", {}, "limit of 86400"),
        ("t,v\n0,1\n", {}, "fewer than two"),
        ("", {}, "no rows of numbers"),
        (b"PK\3\4\0\0\1\xff", {}, "not a text file"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_never_misread(tmp_path, content, options, message):
    with pytest.raises(ConfigError, match=f"trace.csv.*{message}"):
        read(tmp_path, content, **options)
