"""Measures the MuJoCo robot on an empty floor, as a user would before filling in the settings."""

from cmath import rect
from math import remainder, tau

import numpy as np

from support.blind_planners import TOP_SPEED, TOP_TURN, Reckless
from support.mujoco_robot import STEP, Robot
from support.obstacle_worlds import World


def braking():
    """The worst of stops from straight runs, spins and arcs, by the name of the setting."""
    speeds, turns = (-TOP_SPEED, 0, 0.3, 1, TOP_SPEED), (0, 1, TOP_TURN)
    found = [[], []]
    for command in ((speed, turn) for speed in speeds for turn in turns if speed or turn):
        robot = Robot(World())
        robot.drive(command, 2.5)
        stop = _axes(truth for truth, _ in robot.drive((0.0, 0.0), 2.5))
        for axis, column in enumerate((0, 2)):
            if command[axis]:
                found[axis].append(_fitted(stop[:, column] * np.sign(command[axis])))
    delays, _, lags = np.array(found[0] + found[1]).T
    decel, turn_decel = (min(decel for _, decel, _ in fits) for fits in found)
    timing = {"actuator_delay": delays.max(), "actuator_lag": lags.max()}
    return {"max_decel": decel, "max_turn_decel": turn_decel, **timing}


def errors(seeds, duration=20.0):
    """The worst in reckless driving: of the odometry, and of speeding past the commands."""
    worst, drift = np.zeros(3), 0.0
    for planner in (_fastest_arcs, *map(Reckless, seeds)):
        robot, states, sent = Robot(World()), [], []
        for time in np.arange(0, duration, 0.05):
            speed, turn = planner(time, robot.truth)
            states += robot.drive((speed, turn), 0.05)
            sent += [(speed, 0.0, turn)] * (len(states) - len(sent))
        true, counted = (_axes(column) for column in zip(*states, strict=True))
        worst = np.maximum(worst, abs(true - counted).max(axis=0))
        drift = max(drift, *(_drift(states[at : at + 200]) for at in range(0, len(states), 100)))
        for sign in (1, -1):
            worst = np.maximum(worst, _overshoot(sign * true, sign * np.array(sent)))
    return {"speed_error": worst[:2].max(), "turn_error": worst[2], "sensing.odometry_drift": drift}


def _fastest_arcs(time, _state):
    """Where the wheels slip most."""
    return TOP_SPEED * (-1) ** (time // 8), TOP_TURN * (-1) ** (time // 4)


def _axes(states):
    return np.array([(state.speed.real, state.speed.imag, state.turn) for state in states])


def _fitted(speeds):
    """(Dead time, braking, lag): the lag is whatever way the other two do not explain."""
    top = speeds[0]
    delay = np.argmax(speeds < top - 5e-4) * STEP
    early, late = (np.argmax(speeds < share * top) for share in (0.6, 0.1))
    decel = (speeds[early] - speeds[late]) / ((late - early) * STEP)
    way = np.cumsum(speeds).max() * STEP
    return delay, decel, way / top - top / (2 * decel) - delay


def _overshoot(speeds, sent):
    """How far each axis gets above both zero and all that it did or was told a moment before."""
    window = round(0.25 / STEP)
    told = np.lib.stride_tricks.sliding_window_view(sent, window + 1, axis=0).max(axis=2)
    return (speeds[window:] - np.maximum(np.maximum(told, speeds[:-window]), 0.0)).max(axis=0)


def _drift(states):
    """The error of a point 1 m away after these steps, as a share of the way and the turn."""
    (place, heading), (told_place, told_heading) = (
        ((last.place - first.place) * rect(1, -first.heading), last.heading - first.heading)
        for first, last in zip(states[0], states[-1], strict=True)
    )
    moved = sum(abs(told.speed) + abs(told.turn) for _, told in states) * STEP
    error = abs(place - told_place) + abs(remainder(heading - told_heading, tau))
    return error / max(moved, 0.1)
