"""`rtlc bench`: the filter's time on this machine, and the control rates that it holds."""

from argparse import Namespace
from typing import Any

from rtlc_ros.cli.output import print_table, progress
from rtlc_ros.formats.json_output import to_json
from rtlc_ros.formats.shipped import find_config
from rtlc_ros.native.loader import describe_code
from rtlc_ros.tools.configs import read_config
from rtlc_ros.tools.timing import Spread, Stopwatch, machine

RATES = (50.0, 100.0, 200.0, 500.0, 1000.0)
FOOTNOTE = """\
A rate is held if 99 % of cycles end within half a period of when they were due. The other half is
left for ROS, which this does not run. The horizon must cover the period plus the latest cycle."""


def run(arguments: Namespace) -> int:
    config = read_config(find_config(arguments.config) if arguments.config else None)
    own = 1 / config.timing.period
    rates, stopwatch = sorted({own, *RATES}), Stopwatch(config)
    share = arguments.duration / (len(rates) + 1)
    spreads = []
    with progress("Timing") as advance:
        for done, rate in enumerate([None, *rates]):

            def report(seconds: float, done: int = done) -> None:
                advance((done * share + seconds) / arguments.duration)

            spreads.append([*map(Spread.of, stopwatch.measure(rate and 1 / rate, share, report))])
    (hot, _), *paced = spreads
    rows: list[dict[str, Any]] = [
        {"rate": rate, "step": step._asdict(), "latest": late.max, "holds": late.p99 < 0.5 / rate}
        for rate, (step, late) in zip(rates, paced, strict=True)
    ]
    holds = next(row["holds"] for row in rows if row["rate"] == own)
    if arguments.json:
        result = {"machine": machine(), "code": describe_code(), "hot_loop": hot._asdict()}
        verdict = {"configured_rate": own, "holds_configured_rate": holds}
        print(to_json({**result, "rates": rows, **verdict}))
    else:
        print(f"{machine()}\nFilter code: {describe_code()}")
        header = ["Rate", "Median", "p99", "Maximum", "Latest cycle", "Holds"]
        print_table(header, [["hot loop", *map(_micro, hot), "", ""], *map(_cells, rows)])
        print(f"The configured {own:g} Hz is {'held' if holds else 'NOT held'}.\n{FOOTNOTE}")
    return 0 if holds else 1


def _micro(seconds: float) -> str:
    return f"{seconds * 1e6:.0f} µs"


def _cells(row: dict[str, Any]) -> list[str]:
    times = map(_micro, (*row["step"].values(), row["latest"]))
    return [f"{row['rate']:g} Hz", *times, "yes" if row["holds"] else "no"]
