import io
import sys
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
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
        ('time,"speed\n(km/h)"\n0,36\n1,45\n2,54\n', {}),
        ('t,v,note\n0,10,"a ""b""\r\n\r\nc, d"\n1,12.5,"e\nf"\n2,15,\n', {}),
        ('"A title\nt,v,tyre\n0,10,"wide"\n1,12.5,17"\n2,15,17"\n', {}),
        ('t,v,road\n0,10,dry\n1,12.5,"\n2,15,"\n', {}),
        ('t,v\n# a "remark\n0,10\n1,12.5\n# ends" here\n2,15\n', {}),
        ("time,speed\n0 s,36 km/h\n1 s,45 km/h\n2 s,54 km/h\n", {}),
        ("0ms;36,0kph\n1000ms;45 km/h\n2e3ms;54\n", {}),
        ("time,speed\n0 s,36 km/h\n1,45\n2,54\n", {}),
        ("36 km/h,7,0 s\n45 km/h,8,1 s\n54 km/h,9,2 s\n", {}),
        ("time speed\n0 s 36 km/h\n1 s 45 km/h\n2 s 54 km/h\n", {}),
        ("0,5 s 36,0 km/h\n1,5 s 45,0 km/h\n2,5 s 54,0 km/h\n", {}),
        ("0 s 36 km/h\n1 s 45 km/h\n2 s 54 km/h\n", {"speed_column": "3", "speed_unit": "km/h"}),
        ("time,speed,unit\n0,36,km/h\n1,45,km/h\n2,54,km/h\n", {}),
        ("time,speed,gear\n0,10,s\n1,12.5,s\n2,15,s\n", {}),
        ("Step,10 ms\nLimit,50 km/h\ntime,speed\n0,10\n1,12.5\n2,15\nMax,54 km/h\n", {}),
        ("ratio,time,speed\n#DIV/0!,0,10\n#REF!,1,12.5\n3,2,15\n", {}),
        ("time (h:min:s),speed\n1:00:00,10\n1:00:01,12.5\n1:00:02,15\n", {}),
        ("time (min:s),speed\n0:59,10\n1:00,12.5\n1:01,15\n", {}),
        ("time,speed\n1840:604799,10\n1841:000,12.5\n1841:001,15\n", {}),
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
        (b"\x7fELF\0\0\1\xff", {}, "not a text file"),
        (
            "1,1840:51234.54,14.0\n2,1840:51234.58,13.9\n",
            {"speed_column": "3", "speed_unit": "m/s"},
            "column 1 counts rows, and column 2 is a clock. Pass --time-column",
        ),
        ('t,v,note\n0,1,"a\nb"\n1,fast,\n2,1,\n3,1,\n', {}, "line 4: 'fast'"),
        ("t,v\n0,5 km/h\n1,5 mph\n", {}, "line 3: '5 mph' is in mph, but line 2 says km/h"),
        ("t,v (m/s)\n0,5\n1,5 km/h\n", {}, "line 3.*the header says m/s"),
        ("t,v\n0,5 km/h\n1,5\n", {"speed_unit": "mph"}, "line 2.*--speed-unit says mph"),
        ("t (ms),v\n0 s,5\n1 s,5\n", {}, "line 2.*the header says ms"),
        ("t,v\n0,5 kn\n1,5 kn\n", {}, "line 2: '5 kn' is not a speed"),
        ("t,v\n0,5\n1 mph,5\n", {}, "line 3: '1 mph' is not a time"),
        ("t,v\n#REF!,5\n0,5\n", {}, r"fewer than two.*line 2 \(#REF!\)"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_never_misread(tmp_path, content, options, message):
    with pytest.raises(ConfigError, match=f"trace.csv.*{message}"):
        read(tmp_path, content, **options)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("1,5.04,14\n2,5.08,13\n", "column 1 is read as seconds, but may only count rows"),
        ("0.5,7,14\n2,7,13\n", "column 1 is taken for the time"),
        ("1,10:00:00,14\n2,10:00:01,13\n", "column 1 is read as seconds"),
        ("time_step,x,v\n1,7,14\n2,7,13\n", "'time_step' is read as seconds, but may only count"),
        ('t,x,v\n0,1,4\n1,"a\n2,1,4\n3,b",4\n', "line 3: a quote runs over lines of numbers"),
    ],
)
def test_a_guess_is_named(tmp_path, content, note):
    (said,) = read(tmp_path, content, speed_column="3", speed_unit="m/s").notes
    assert note in said


def test_a_counter_beside_the_speed_is_named_unless_the_user_chose_it(tmp_path):
    content = "n,speed (m/s)\n1,14\n2,13\n"
    assert "'n' is read as seconds, but may only count rows" in read(tmp_path, content).notes[0]
    assert read(tmp_path, content, time_column="n").notes == []


@pytest.mark.parametrize(
    "error", ["#DIV/0!", "#N/A", "#NAME?", "#¡VALOR!", "#NV", "Err:502", "####"]
)
@pytest.mark.parametrize("position", range(4))
@pytest.mark.parametrize("header", [[], [("t", "v")]])
@pytest.mark.parametrize("order", [1, -1])
def test_an_error_value_as_a_time_is_named(tmp_path, error, position, header, order):
    rows = [("0", "10"), ("1", "11"), ("2", "12")]
    rows.insert(position, (error, "9"))
    content = "\n".join(",".join(row[::order]) for row in header + rows)
    trace = read(tmp_path, content, speed_unit="m/s", time_column="1" if order == 1 else "2")
    assert (trace.times, trace.speeds) == ([0, 1, 2], [10, 11, 12])
    assert f"line {len(header) + position + 1} ({error})" in trace.notes[0]


def test_an_error_value_above_a_remark_is_named(tmp_path):
    trace = read(tmp_path, "t,v (m/s)\n#REF!,9\n# restarted\n0,10\n1,11\n")
    assert trace.notes == ["left out, as the time is an error value: line 2 (#REF!)"]


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def archive(parts):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in parts.items():
            packed.writestr(name, content)
    return saved.getvalue()


@pytest.mark.parametrize(
    "times",
    [
        [0, 0.5, 1],
        ["0 ms", "500 ms", "1000 ms"],
        [time(9, 0, 59), time(9, 0, 59, 500_000), time(9, 1)],
        [time(23, 59, 59), time(23, 59, 59, 500_000), datetime(1900, 1, 1)],
        [timedelta(hours=24, seconds=s) for s in (-0.5, 0, 0.5)],
        [datetime(2024, 1, 2) + timedelta(seconds=s) for s in (-0.5, 0, 0.5)],
    ],
)
def test_a_workbook(tmp_path, times):
    rows = [[None, *row] for row in zip(times, [36, "45", 54.0], strict=True)]
    trace = read(tmp_path, workbook(run=[[None, "A run"], [], [None, "t", "v\n(km/h)"], *rows]))
    assert (trace.times, trace.speeds) == ([0, 0.5, 1], pytest.approx([10, 12.5, 15]))
    assert trace.notes == []


def test_a_workbook_names_its_sheet_and_its_error_values(tmp_path):
    run = [["t", "v (m/s)"], ["#DIV/0!", 9], [0, 10], [1, 11]]
    trace = read(tmp_path, workbook(about=[["A run"]], hidden=[[0, 1], [1, 1]], run=run))
    assert trace.speeds == [10, 11]
    assert "line 2 (#DIV/0!)" in trace.notes[0] and "sheet 'run'" in trace.notes[1]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"an \.xls workbook.*Save it as"),
        (lambda: archive({"content.xml": ""}), r"an \.ods spreadsheet. Save it as"),
        (lambda: archive({"xl/workbook.bin": ""}), r"an \.xlsb workbook"),
        (lambda: archive({"trace.csv": ""}), "a zip archive"),
        (lambda: workbook(run=[[0, 1]])[:-40], "damaged workbook"),
        (lambda: archive({"xl/workbook.xml": "<"}), "damaged workbook"),
        (lambda: archive({"xl/a.xml": bytes(65 << 20)}), "limit of 64 MiB"),
        (lambda: archive({"xl/a.xml": b"<c/>" * 1_000_001}), "limit of 1000000 cells"),
        (lambda: archive({f"xl/{n}": "" for n in range(1001)}), "limit of 1000 parts"),
        (lambda: archive({"xl/a.xml": '<!DOCTYPE a [<!ENTITY b "c">]>'}), "XML entities"),
        (lambda: workbook(run=[{"XFD": 1}] * 70), "limit of 1000000 cells"),
        (lambda: workbook(run=[["t", "v"], [0, "=1+1"], [1, "=1+2"]]), "Formulas count only"),
    ],
)
def test_a_workbook_that_cannot_be_read_says_why(tmp_path, build, message):
    with pytest.raises(ConfigError, match=f"trace.csv.*{message}"):
        read(tmp_path, build())


def test_only_workbooks_need_openpyxl(tmp_path, monkeypatch):
    content = workbook(run=[["t", "v"], [0, 1], [1, 1]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert read(tmp_path, "t,v\n0,1\n1,1\n").speeds == [1, 1]
    with pytest.raises(ModuleNotFoundError, match="openpyxl"):
        read(tmp_path, content)
