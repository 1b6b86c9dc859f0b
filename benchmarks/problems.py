"""The problems that every filter is given. Each peer's environment imports this, so it is plain."""

import random

MAX_ACCEL, MAX_DECEL, MIN_GAP = 3.924, 6.867, 10.0
MASS, DRAG = 1650.0, (0.1, 5.0, 0.25)

# The safety run: a lead that brakes to a stop, and a slow actuator.
PERIOD, DELAY, LAG, LEAD_DECEL = 0.05, 0.3, 0.2, 8.0

ROBOT_LIMITS = ((-0.3, 1.0), (-2.0, 2.0))
NOSE, OBSTACLE_RADIUS = 0.2, 0.6


def drag(speed: float) -> float:
    return (DRAG[0] + DRAG[1] * speed + DRAG[2] * speed * speed) / MASS


def barrier(problem: str, speed: float, gap: float, lead_speed: float) -> float:
    """The first-order barriers that the peers get in the safety run."""
    if problem == "headway":  # as in cbfpy's own cruise-control example
        return gap - MIN_GAP - 1.8 * speed - (lead_speed - speed) ** 2 / (2 * MAX_DECEL)
    stop = speed * (2 * PERIOD + DELAY + LAG) + speed**2 / (2 * MAX_DECEL)
    return gap - MIN_GAP - stop + lead_speed**2 / (2 * LEAD_DECEL)


def gain(problem: str) -> float:
    return 10.0 if problem == "quick_stopping" else 1.0


def obstacles(count: int) -> list[tuple[float, float]]:
    """One to each cell of a 3 m grid."""
    r = random.Random(1)
    return [(3 * (n % 10) + r.random(), 3 * (n // 10) + r.random()) for n in range(count)]
