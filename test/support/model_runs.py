"""The shipped models in the hostile worlds of backup_oracle.py, and their exact safe sets."""

from collections import Counter
from functools import cache

import numpy as np

from rtlc_ros.formats.yaml_file import read_yaml
from rtlc_ros.symbolic import Model, ModelFilter, Status
from support import CONFIG
from support.backup_oracle import PLANTS, World

KEYS = ("backup", "disturbances", "state_errors")
COMPENSATIONS = (*KEYS, "actuator_delay", "age", "late_cycles")


@cache
def shipped(name, *without):
    description = read_yaml(CONFIG / f"models/{name}.yaml")
    if "disturbances" in without:
        known = dict.fromkeys(description.get("disturbances", ()), 0)
        description["parameters"] = description.get("parameters", {}) | known
    return Model(**{key: value for key, value in description.items() if key not in without})


def run(name, seed, without=None, duration=None):
    """(The least constraint, how many cycles had each status)."""
    world, statuses = World(PLANTS[name], seed), Counter()
    settings = dict(world.settings)
    guard = ModelFilter(shipped(name), **settings)
    acting = guard.backup(world.choose_start(guard.admits))
    if without == "actuator_delay":
        settings[without] = 0.0
    if without == "late_cycles":
        settings["horizon"] = settings["period"]
    if without:
        guard = ModelFilter(shipped(name, without), **settings)
    guard.note_sent(acting)

    def step(state, nominal, age, elapsed):
        result = guard.step(state, nominal, 0.0 if without == "age" else age, elapsed)
        statuses[result.status] += 1
        return result.control

    return world.drive(step, acting, duration or world.plant.duration), statuses


def admitted_share(guard, states, is_safe):
    """(The share of the safe states that is admitted, how many unsafe ones are)."""
    admitted = np.array([guard.admits(state) for state in states])
    return admitted[is_safe].mean(), int(admitted[~is_safe].sum())


def grid(count, *sides):
    """The middles of count² cells."""
    axes = [low + (high - low) * (np.arange(count) + 0.5) / count for low, high in sides]
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)


def cart_share(count):
    """With no disturbance or errors, up to 2 m/s, and from one such stop before the wall."""
    states = grid(count, (-1, 1), (0, 2))
    guard = ModelFilter(shipped("cart", "disturbances", "state_errors"))
    return admitted_share(guard, states, states[:, 0] + states[:, 1] ** 2 / 2 <= 1)


def pendulum_share(count):
    """The motor outweighs gravity and the wind within the limits, so energy gives the exact set.

    Moving toward a limit, the state is safe if full torque against the worst wind stops it there.
    """
    states = grid(count, (-1, 1), (-3, 3))
    angle, speed = states[:, 0] * np.sign(states[:, 1]), abs(states[:, 1])
    work = (2 - 0.1) * (1 - angle) - 9.81 / 5 * (np.cos(angle) - np.cos(1))
    return admitted_share(ModelFilter(shipped("pendulum")), states, speed**2 / 2 <= work)


def cart_approach(push):
    """The least distance to the wall, at full throttle from 3 m, under a steady disturbance."""
    guard, x, v, least = ModelFilter(shipped("cart")), -2.0, 0.0, 3.0
    for _ in range(160):
        result = guard.step([x, v], [1])
        assert result.status <= Status.LIMITED
        accel = result.control[0] + push
        for _ in range(10):
            x, v = x + v * 0.005 + accel * 0.005**2 / 2, v + accel * 0.005
            least = min(least, 1 - x)
    return least
