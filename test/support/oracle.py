"""The truth about a vehicle, by fine numerical integration. It imports nothing of rtlc_ros."""

import numpy as np

STEPS = 1500


def lead_travel(speed, decel, time):
    moving = np.minimum(
        time, np.divide(speed, decel, out=np.full_like(speed, 1e9), where=decel > 0)
    )
    return speed * moving - decel * moving**2 / 2


def least_room(room, speed, lead_speed, command, hold, decel, lead_decel, drag):
    """The least h of "hold `command`, then brake fully", for arrays of cases.

    `drag` is three arrays: the resistance per unit of mass.
    """

    def resistance(v):
        return drag[0] + drag[1] * v + drag[2] * v**2

    v, x, least = speed.copy(), np.zeros_like(speed), room.copy()
    dt = hold / STEPS
    for step in range(1, STEPS + 1):  # the hold, by the midpoint rule in time
        accel = command - resistance(np.maximum(v + (command - resistance(v)) * dt / 2, 0))
        moving = np.where(v + accel * dt < 0, v / np.maximum(-accel, 1e-300), dt)
        x += v * moving + accel * moving**2 / 2
        v = np.maximum(v + accel * moving, 0)
        least = np.minimum(least, room + lead_travel(lead_speed, lead_decel, step * dt) - x)

    time, dv = hold.copy(), v / STEPS
    for step in range(STEPS):  # the stop, by the midpoint rule in speed
        middle = v - (step + 0.5) * dv
        crossing = dv / (decel + resistance(middle))
        time += crossing
        x += middle * crossing
        least = np.minimum(least, room + lead_travel(lead_speed, lead_decel, time) - x)
    return least
