"""Seeded drives through each filter. Run as a module, it prints every result to the last bit."""

import sys
from math import cos, inf, nan, sin, tau
from random import Random

from rtlc_ros.acc import AccConfig, AccFilter
from rtlc_ros.native.loader import describe_code
from rtlc_ros.planar import PlanarConfig, PlanarFilter
from rtlc_ros.symbolic import Model, ModelFilter
from support import CONFIG

# mypyc signals an error in a float with -113.0, and must still tell the number from the signal.
ODD_NUMBERS = (nan, inf, -inf, 0.0, -0.0, -113.0, 5e-324, 1e308)
LATE = {"actuator_delay": 0.2, "actuator_lag": 0.15, "gap_error": 0.05, "speed_error": 0.02}
CRUISE = [
    {},
    {"lead_max_decel": 0.0, "drag": (0.1, 5.0, 0.25)},
    {**LATE, "accel_error": 0.3, "lead_speed_error": 0.2, "drag": (0.1, 5.0, 0.25)},
    {**LATE, "actuator_varies": True, "brake_rate": 12.0, "oncoming_speed": 2.0},
    {**LATE, "cross_check": True, "smoothing": 2.0, "time_headway": 1.2, "max_jerk": 3.0},
    {"method": "hocbf"},
]
BOX = [(0.3, 0.2), (-0.3, 0.2), (-0.3, -0.2), (0.3, -0.2)]
PLANAR = [
    {"footprint": BOX},
    {**LATE, "footprint": [*BOX, (0.1, 0.0)], "avoid": "steer", "base": "differential"},
    {**LATE, "footprint": BOX, "base": "car", "min_turn_radius": 0.6},
    {"robot_radius": 0.25, "avoid": "steer", "obstacle_speed": 0.3},
]


def now_and_then_odd(random, numbers):
    return [random.choice(ODD_NUMBERS) if random.random() < 0.01 else each for each in numbers]


def cruise_drives(random):
    for settings in CRUISE:
        steps = []
        for _ in range(500):
            speed, lead_speed = random.uniform(0, 35), random.uniform(-1, 35)
            gap = 10 + random.uniform(0, 1.5) * speed + max(speed**2 - lead_speed**2, 0) / 12
            timing = random.uniform(0, 0.05), random.uniform(0.01, 0.1)
            steps.append(now_and_then_odd(random, (speed, gap, lead_speed, 3.0, *timing)))
        yield AccFilter(AccConfig(**settings)), steps


def planar_drives(random):
    for settings in PLANAR:
        steps = []
        for _ in range(60):
            bearings = [(random.uniform(0.5, 3), random.uniform(0, tau)) for _ in range(30)]
            points = [(far * cos(angle), far * sin(angle)) for far, angle in bearings]
            velocity = random.uniform(-0.1, 0.4), 0.0, random.uniform(-0.3, 0.3)
            nominal = [random.uniform(-1.5, 1.5) for _ in range(3)]
            steps.append([velocity, points, now_and_then_odd(random, nominal)])
        yield PlanarFilter(PlanarConfig(**settings)), steps


def model_drives(random):
    """Each shipped model, from states of every size."""
    for file in sorted(CONFIG.glob("models/*.yaml")):
        model, steps = Model.from_file(file), []
        for _ in range(80):
            size = random.choice((0.1, 1, 3, 30))
            state = [random.uniform(-0.2, 1) * size for _ in model.states]
            nominal = list(map(random.uniform, model.lower, model.upper))
            steps.append([now_and_then_odd(random, state), nominal, random.choice((0, 0.01))])
        yield ModelFilter(model), steps


DRIVES = {"acc": cruise_drives, "planar": planar_drives, "symbolic": model_drives}

MAKING_CODE = ("compile", "exec", "import", "subprocess.Popen")


def main(group):
    """Fails if a step, even the first, compiles or imports anything."""
    made = []
    sys.addaudithook(lambda event, what: event in MAKING_CODE and made.append((event, what[0])))
    print(describe_code(group))
    for guard, steps in DRIVES[group](Random(1)):
        made.clear()
        for arguments in steps:
            print(guard.step(*arguments))
        assert not made, f"inside a step: {made!r:.300}"


if __name__ == "__main__":
    main(sys.argv[1])
