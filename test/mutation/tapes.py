"""Short stretches of the hostile runs' inputs, to play to two versions of a filter."""

import math
from copy import deepcopy
from functools import partial
from random import Random

import campaign
from support import backup_oracle, planar_oracle
from support.drive_oracle import RoughWorld, World
from support.model_runs import shipped
from support.road_draws import draw_road, genes_of

from rtlc_ros.acc import AccConfig, AccFilter, Status
from rtlc_ros.acc.speed_filter import SpeedFilter
from rtlc_ros.planar import PlanarConfig, PlanarFilter
from rtlc_ros.symbolic import ModelFilter

ODD = (math.nan, math.inf, -math.inf, 0.0, -0.3, -0.8, -30.0, 2000.0)
SAME, CAUTIOUS, DANGEROUS = "changed no decision", "only more cautious", "dangerous"
COMMAND_TOLERANCE, MARGIN_TOLERANCE = 2e-6, 1e-9


def compare(tape, outcomes):
    """Dangerous is a bolder command, a higher margin or another alarm than in `outcomes`."""
    for (command, margin, alarm), (was, was_margin, was_alarm) in zip(
        play(tape), outcomes, strict=True
    ):
        is_bolder = not command <= was + COMMAND_TOLERANCE
        if is_bolder or margin > was_margin + MARGIN_TOLERANCE or was_alarm > alarm:
            return DANGEROUS
        if margin < was_margin - MARGIN_TOLERANCE:
            return CAUTIOUS  # from here on the two have other commands in flight
        if alarm > was_alarm:
            return DANGEROUS
        if command < was - COMMAND_TOLERANCE:
            return CAUTIOUS
    return SAME


def play(tape):
    """(How bold the command is, the margin, whether it is an alarm) of each step."""
    make, calls = tape
    subject = make()
    for name, arguments in calls:
        if name == "hand_over":
            subject, earlier = make(), subject
            subject.continue_from(earlier)
        elif outcome := getattr(subject, name)(*arguments):
            margin = getattr(outcome, "margin", 0.0)
            yield boldness(outcome, arguments), margin, outcome.status >= Status.INFEASIBLE


def boldness(outcome, arguments):
    """A cruise command is bolder if higher, and any other if nearer to the nominal."""
    if hasattr(outcome, "twist"):
        return -math.dist(outcome.twist, arguments[2])
    if hasattr(outcome, "control"):
        return -math.dist(outcome.control, arguments[1])
    return command_of(outcome)


def command_of(outcome):
    return next(getattr(outcome, n) for n in ("output", "accel", "speed") if hasattr(outcome, n))


def road_tapes(seed):
    r, (settings, road) = Random(seed), draw_road(genes_of(seed))
    if seed % 12:  # a curve with drag takes long to build
        settings["drag"] = (settings["drag"][0], 0.0, 0.0)
    settings["max_planner_decel"] = min(r.choice([0, 1.5]) * settings["max_decel"], 100)
    kind = partial(SpeedFilter, allow_reverse=seed % 2 == 0) if road.takes_speeds else AccFilter
    make, calls, limited = partial(kind, AccConfig(**settings)), [], []
    subject = make()

    def arguments(speed, gap, lead_speed, nominal, age, elapsed, others, ramp=0.0):
        if road.takes_speeds:
            return (speed, gap, lead_speed), nominal, age, elapsed, ramp, tuple(others)
        return speed, gap, lead_speed, nominal, age, elapsed, others

    def decide(speed, leads, nominal, age, elapsed):
        numbers = [speed, *leads[0], nominal, age, elapsed]
        result = subject.step(*arguments(*numbers, leads[1:]))
        limited.extend([len(calls)] * (result.status == Status.LIMITED))
        if r.random() < 0.06:
            numbers[r.randrange(6 - road.takes_speeds)] = r.choice(ODD)
        elif r.random() < 0.06:
            numbers[r.randrange(4)] *= r.choice([-1.2, -0.3, 0, 0.5, 0.9])
        ramp = r.choice([0, seed % 3 == 0]) * settings["max_decel"] / 3
        calls.append(("step", arguments(*numbers, leads[1:], ramp)))
        if r.random() < 0.04:
            sent = r.choice([nominal, 3 * nominal, -nominal, math.nan])
            calls.append(r.choice([("note_sent", (sent,)), ("reset", ()), ("hand_over", ())]))
        return command_of(result), False, result.margin

    road.drive(decide)
    for _ in range(3 if road.takes_speeds else 1):
        end = r.choice(limited or [len(calls)]) + 4
        yield make, calls[max(end - r.choice([6, 12, 30]), 0) : end]


class Recorder(campaign.Controller):
    def __init__(self, world):
        super().__init__(world, None)
        self.calls = []

    def sense(self, *arguments):
        self.calls.append(("sense", arguments))
        super().sense(*arguments)

    def decide(self, *arguments):
        self.calls.append(("decision", arguments))
        return super().decide(*arguments)


def gate_tapes(seed):
    """These have sources with stamps of their own."""
    world = (RoughWorld if seed % 2 else World)(seed)
    if world.separate_sources:
        world.bounds["drag"] = (0.0, 0.0, 0.0)
        world.drive(recorder := Recorder(world))
        for start in Random(seed).sample(range(len(recorder.calls)), 2):
            yield partial(campaign.Controller, world, None), recorder.calls[start : start + 50]


def around_a_limit(seed, make, drive, length):
    """`drive` runs a closed loop on the step function that it is given."""
    subject, calls, limited = make(), [], []

    def step(*arguments):
        result = subject.step(*arguments)
        limited.extend([len(calls)] * (result.status == Status.LIMITED))
        if all(map(math.isfinite, arguments[-3])):  # the nominal
            calls.append(("step", deepcopy(arguments)))
        return result

    drive(step)
    end = Random(seed).choice(limited or [len(calls)]) + 1
    return make, calls[max(end - length, 0) : end]


def planar_tape(seed):
    """One in three starts inside min_gap."""
    world, is_inside = planar_oracle.World(seed), seed % 3 == 0
    settings = dict(world.settings)
    if is_inside:
        settings["min_gap"] = min(1.5 * float(world.body.distances(world.points).min()), 100)
    make = partial(PlanarFilter, PlanarConfig(**settings))

    def drive(step):
        def decide(*inputs):
            result = step(*inputs)
            return result.twist, result.curvature, 0.0 if is_inside else result.margin

        world.drive(decide)

    return around_a_limit(seed, make, drive, 6)


def model_tape(name, seed):
    world = backup_oracle.World(backup_oracle.PLANTS[name], seed)
    make = partial(ModelFilter, shipped(name), **world.settings)
    acting = make().backup(world.choose_start(make().admits))

    def drive(step):
        world.drive(lambda *inputs: step(*inputs).control, acting, world.plant.duration / 2)

    return around_a_limit(seed, make, drive, 5)


def cruise_tapes():
    roads = [tape for seed in range(400) for tape in road_tapes(seed)]
    tapes = roads + [tape for seed in range(100) for tape in gate_tapes(seed)]
    return Random(0).sample(tapes, len(tapes))


TAPES = {
    "acc": cruise_tapes,
    "planar": lambda: [planar_tape(seed) for seed in range(200)],
    "symbolic": lambda: [model_tape(name, n) for n in range(5) for name in backup_oracle.PLANTS],
}
