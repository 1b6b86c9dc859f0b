"""`rtlc identify`: the vehicle's bounds, estimated from a recorded drive."""

from argparse import Namespace
from dataclasses import asdict

import yaml

from rtlc_ros.cli.output import draw, print_table
from rtlc_ros.cli.replay import _remap
from rtlc_ros.formats.bag import open_bag
from rtlc_ros.formats.json_output import to_json
from rtlc_ros.formats.shipped import find_config
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.tools.configs import AnyConfig, read_config
from rtlc_ros.tools.identify.bounds import Finding
from rtlc_ros.tools.identify.findings import TIMING, identify
from rtlc_ros.tools.identify.plot import plot_fit
from rtlc_ros.tools.identify.signals import read_signals

CAVEATS = (
    "A constant or slowly drifting sensor bias cannot be seen. Add it to the errors yourself.",
    "These bounds hold for this drive. Allow for a wetter or steeper road, and for a heavier load.",
)


def run(arguments: Namespace) -> int:
    config = read_config(find_config(arguments.config) if arguments.config else None)
    with open_bag(arguments.bag) as bag:
        signals = read_signals(bag, config, arguments.namespace, dict(map(_remap, arguments.remap)))
    findings, traces = identify(signals, config)
    settings = {name: each.setting for name, each in findings.items() if each.setting is not None}
    if arguments.json:
        report = {
            "command_topic": signals.command_topic,
            "findings": {name: asdict(finding) for name, finding in findings.items()},
            "settings": settings,
            "caveats": CAVEATS,
        }
        print(to_json(report))
    else:
        print(f"The vehicle's commands are taken from {signals.command_topic}.")
        _print(findings, config)
        if settings:
            print(f"\n{yaml.safe_dump(_section(config, settings), sort_keys=False)}")
    takes_accel = isinstance(config, FilterConfig) and config.command.kind == "accel"
    title = f"Fit to {arguments.bag.name}"
    draw(arguments, lambda path: plot_fit(traces, takes_accel, title, path))
    return 0 if findings["max_decel"].setting and {*TIMING} <= {*settings} else 1


def _section(config: AnyConfig, settings: object) -> object:
    return {f"/**/{config.node}": {"ros__parameters": settings}}


def _print(findings: dict[str, Finding], config: AnyConfig) -> None:
    present, declared = config.values(), config.declared()
    rows, lacks = [], dict[str, list[str]]()
    for name, each in findings.items():
        if each.setting is None:
            lacks.setdefault(each.note, []).append(name)
        else:
            estimate = "" if each.estimate is None else f"{each.estimate:.3f}"
            rows.append(
                [name, estimate, each.setting, present[name], declared[name].unit, each.note]
            )
    if rows:
        print_table(["Setting", "Estimate", "With a margin", "At present", "Unit", ""], rows)
    for note, names in lacks.items():
        print(f"No figure for {', '.join(names)}:\n  {note}.")
    if rows:
        print(*CAVEATS, sep="\n")
