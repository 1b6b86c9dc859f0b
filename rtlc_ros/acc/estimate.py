"""A closed-form first guess at the largest admissible command.

Safety does not rest on this file: every guess is tested against the stopping margin.
"""

from math import inf, sqrt

from rtlc_ros.acc.drag import Drag


def largest_push(
    room: float,
    speed: float,
    lead_speed: float,
    hold: float,
    decel: float,
    lead_decel: float,
    drag: Drag,
) -> tuple[float, float]:
    """(The push that uses up `room`, the time of the closest approach). Exact without drag."""
    c0, c1, c2 = drag.c0, drag.c1, drag.c2
    push, time = inf, hold
    if lead_decel > 0.0:  # both stop
        reach = room + 0.5 * lead_speed * lead_speed / lead_decel
        # Drag at 70 % of the speed to shed stands for its mean over the distance.
        mean = 0.7 * speed
        push, time = _stop_within(reach, speed, hold, decel + c0 + (c1 + c2 * mean) * mean)

    closing = speed - lead_speed
    mean = speed - 0.3 * closing
    braking = decel - lead_decel + c0 + (c1 + c2 * mean) * mean
    if braking > 0.0:  # the speeds meet: the same problem, as the lead sees it
        relative, meeting = _stop_within(room, closing, hold, braking)
        if relative - lead_decel < push and meeting * lead_decel <= lead_speed:
            push, time = relative - lead_decel, meeting
    mean = speed + 0.5 * push * hold if -decel < push < decel else speed
    return push + c0 + (c1 + c2 * mean) * mean, time


def _stop_within(distance: float, speed: float, hold: float, decel: float) -> tuple[float, float]:
    """(The acceleration to hold, the time of the stop) that end exactly `distance` ahead."""
    spare = 2.0 * distance - speed * hold
    if spare < 0.0:  # the stop comes during the hold
        return (-0.5 * speed * speed / distance if distance else -inf), 2.0 * distance / speed
    half = 0.5 * decel * hold
    end_speed = sqrt(half * half + decel * spare) - half
    return (end_speed - speed) / hold, hold + end_speed / decel
