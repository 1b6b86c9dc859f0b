"""Draws runs for `hostile_road` from all that the filter accepts. It imports nothing of rtlc_ros.

A run is a list of genes from 0 to 1, so that a search can change it by a little.
"""

import random

from support.hostile_road import Other, Road
from support.plants import DraggedCar, SpeedCar
from support.range_oracle import between, draw_bounds, sometimes

GENES = 128


class Genes:
    """What a draw needs of `random.Random`, read from a list."""

    def __init__(self, genes):
        self.random = iter(genes).__next__

    def uniform(self, low, high):
        return low + (high - low) * self.random()

    def choice(self, options):
        return options[min(int(self.random() * len(options)), len(options) - 1)]


def genes_of(seed):
    r = random.Random(seed)
    return [r.random() for _ in range(GENES)]


def draw_road(genes):
    """(The filter's settings, the road)."""
    r = Genes(genes)
    b, speed, latency, _, _ = draw_bounds(r)
    period, decel, takes_speeds = b["period"], b["max_decel"], r.random() < 0.15
    stop_time = speed / (decel - b["accel_error"])
    b["actuator_varies"], b["cross_check"] = r.random() < 0.5, r.random() < 0.7
    build_up = between(r, period / 5, period * 20)
    b["brake_rate"] = r.choice([0, min(max(decel / build_up, 0.01), 10_000)])
    b["smoothing"] = r.choice([0, 0, 0, 1]) * min(max(period * between(r, 1, 50), 0.01), 20)
    b["oncoming_speed"] = r.choice([0, 0, 1]) * min(speed * between(r, 0.1, 2), 100)
    comfort = r.choice([0] * 9 + [1])
    b["time_headway"] = comfort * sometimes(r, 0.01, 20, 20)
    b["max_jerk"] = comfort * sometimes(r, 0.01, 1000, 1000) * (not takes_speeds)
    b["state_timeout"] = min(latency + 2 * b["horizon"] * r.choice([0.5, 1, 1]), 60)

    at_the_bounds = r.random() < 0.6
    delay, lag, push = (
        b[name] * max(r.choice([0, 1, r.uniform(0.2, 1)]), at_the_bounds)
        for name in ("actuator_delay", "actuator_lag", "accel_error")
    )
    dead_time = b["actuator_delay"] + b["actuator_lag"] + latency
    dead_time += (decel + b["max_accel"]) / b["brake_rate"] if b["brake_rate"] else 0
    dead_time = min(dead_time, 100 * period)
    others = [draw_other(r, b, speed, dead_time + period, stop_time) for _ in range(3)]
    others = others[: r.choice([1, 1, 2, 3])]
    brakes_until = r.choice([0, others[0].appears_at])
    is_instant = r.random() < 0.7 and b["actuator_varies"]
    if takes_speeds:
        car = SpeedCar(speed, lag, b["max_accel"] * (1000 if is_instant else 1), decel - push)
        delay += (decel - b["accel_error"]) / b["brake_rate"] if b["brake_rate"] else 0
    else:
        drag = tuple(force / b["mass"] for force in b["drag"])
        car = DraggedCar(min(speed + decel * brakes_until, 300), b["max_accel"], lag, push, drag)
        car.brake_rate, car.throttle_is_instant = b["brake_rate"], is_instant
    truth = {
        "seed": int(r.random() * 1000),
        "takes_speeds": takes_speeds,
        "lowest_command": 0 if takes_speeds else -decel,
        "highest_command": 2 * speed if takes_speeds else b["max_accel"],
        "delay": delay,
        "jitters": r.random() < 0.7 and b["actuator_varies"],
        "loss_share": r.choice([0, 0.3, 1]) * b["actuator_varies"],
        "late_share": r.choice([0, 1, r.random()]),
        "blind_share": r.choice([0, 0, 0, 0.1]),
        "latency": latency,
        "errors": r.choice([0, 0, 0, 1, 2]),
        "planner": r.choice([0, 0, 1, 2]),
        "pulse": period * between(r, 2, 40),
        "brakes_until": brakes_until,
        "step": max(stop_time / 100, period / 4),
        "speed": speed,
        "ends_at": max(o.brakes_at for o in others) + 2 * (stop_time + dead_time + b["horizon"]),
    }
    return b, Road(b, truth, car, others)


def draw_other(r, b, speed, earliest, stop_time):
    appears_at = earliest + b["period"] * r.uniform(0, 3) + r.choice([0, r.random()]) * stop_time
    brakes_at = appears_at + r.choice([0, 0, r.uniform(0, stop_time)])
    own, share, comes = r.choice([0, 1, 1]) * speed, r.random(), r.random() < 0.6
    other = Other(own * share, 0, appears_at, brakes_at)
    if comes and b["oncoming_speed"]:
        other.v = other.floor = -b["oncoming_speed"] * share
        if other.v < -2 * b["lead_speed_error"] - 0.051:  # only one that is seen may speed up
            other.floor = -b["oncoming_speed"]
    other.spare = r.choice([0, r.random(), r.random(), r.uniform(1, 6)])
    return other
