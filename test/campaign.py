"""Seeded closed-loop runs of the node's decision code in a hostile world: make campaign"""

import argparse
import os
import sys
from collections import Counter
from contextlib import nullcontext
from functools import partial
from multiprocessing import get_context
from unittest.mock import patch

from support.drive_oracle import SECOND, RoughWorld, World
from support.range_oracle import AnyWorld

from rtlc_ros.acc import Status
from rtlc_ros.acc.drag import Drag
from rtlc_ros.acc.steady import SteadyOutlook
from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig

BOUNDS = (
    *("actuator_delay", "actuator_lag", "accel_error"),
    *("gap_error", "speed_error", "lead_speed_error", "lead_max_decel"),
)
COMPENSATIONS = (*BOUNDS, "age", "late_cycles")
LATE_DRAG = "late_drag"
FALSE_ALARM = 256  # counted as a warning: INFEASIBLE, after a margin was proved and cross-checked
ROWS = (
    *((World, without) for without in (None, *COMPENSATIONS)),
    (RoughWorld, None),
    *((AnyWorld, without) for without in (None, LATE_DRAG)),
)
SEPARATE = {
    f"{name}.{key}": value
    for name in ("speed", "gap", "lead_speed")
    for key, value in {"topic": name, "type": "std_msgs/Float64", "field": "data"}.items()
}


class Controller:
    def __init__(self, world, without):
        values = dict(world.bounds)
        if without in BOUNDS:
            values[without] = 0
        if without == "late_cycles":
            values["horizon"] = values["period"]
        if world.takes_speeds:
            values["command.speed_field"] = "accel.linear.x"
        if world.separate_sources:
            values.update(SEPARATE)
        self.gate = CruiseGate(FilterConfig.from_values(values))
        self.stamped, self.warnings, self.is_proved = without != "age", 0, False

    def sense(self, channel, reading, stamp, now):
        source = self.gate.sources.inputs.get(channel, self.gate.sources.speed)
        source.receive(reading, SECOND + stamp if self.stamped else 0, SECOND + now)

    def decision(self, nominal, now):
        if nominal is not None:
            self.gate.nominal.receive(Nominal(nominal), 0, SECOND + now)
        return self.gate.decide(SECOND + now)

    def decide(self, nominal, now):
        decision = self.decision(nominal, now)
        self.warnings |= decision.warnings
        if self.is_proved and decision.status == Status.INFEASIBLE:
            self.warnings |= FALSE_ALARM
        self.is_proved |= decision.margin >= 0 and self.gate.config.acc.cross_check
        return decision.output


def run(seed, without=None, kind=World):
    """(The least gap - min_gap, the warnings raised)."""
    world = kind(seed)
    controller = Controller(world, without)
    with without_late_drag_check() if without == LATE_DRAG else nullcontext():
        return world.drive(controller), controller.warnings


def without_late_drag_check():
    """Lemma 2's condition on drag is then checked only while commands are in flight."""
    begin = SteadyOutlook.__init__

    def careless(self, bounds, speed, age, pending, rate):
        with nullcontext() if pending else patch.object(Drag, "is_mild", lambda *_: True):
            begin(self, bounds, speed, age, pending, rate)

    return patch.object(SteadyOutlook, "__init__", careless)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10_000)
    parser.add_argument("--ablation-runs", type=int, default=1000, help="the first of the same")
    arguments, sound = parser.parse_args(), True
    print("| World | Switched off | Runs | Violations | Least h (m) | Within 5 cm | Warned |")
    for kind, without in ROWS:
        os.environ["RTLC_PLAIN"] = str(int(without == LATE_DRAG))  # compiled code takes no patch
        with get_context("spawn").Pool() as pool:
            seeds = range(arguments.ablation_runs if without in COMPENSATIONS else arguments.runs)
            results = pool.map(partial(run, without=without, kind=kind), seeds, chunksize=20)
            rooms = [room for room, _ in results]
            kinds = Counter("violated" if h < 0 else "close" if h < 0.05 else "" for h in rooms)
            warned = sum(bool(warnings) for _, warnings in results)
            print(
                f"| {kind.__name__} | {without or 'nothing'} | {len(seeds)} | {kinds['violated']} "
                f"| {min(rooms):.2g} | {kinds['close']} | {warned} |",
                flush=True,
            )
            sound = sound and bool(kinds["violated"]) == bool(without)
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
