"""A differential robot in MuJoCo. It knows nothing of the filter.

Only the friction of two motor-driven wheels moves it. Obstacles do not push back, because a run
ends at the first touch.
"""

from cmath import rect
from collections import deque
from math import atan2, inf, pi, tau
from typing import NamedTuple

import mujoco
import numpy as np

from support.obstacle_worlds import HALF

STEP = 0.005  # s
DEAD_TIME = 0.1  # s
RAMPS = (1.05, 2.1)  # m/s² and rad/s²; the driver ramps each axis by itself
WHEEL, TRACK = 0.08, 0.29  # m: the radius, and from one wheel to the other
BEAMS, MIN_RANGE, MAX_RANGE, RANGE_NOISE = 720, 0.05, 8.0, 0.01  # the noise is uniform, in m
ANGLES = -pi + tau * np.arange(BEAMS) / BEAMS

_WHEELS = "".join(
    f"""<body pos="0 {side * TRACK / 2} 0"><joint name="{name}" axis="0 1 0" armature="0.005"/>
    <geom type="ellipsoid" size="{WHEEL} 0.02 {WHEEL}" mass="0.5"/></body>"""
    for name, side in (("left", 1), ("right", -1))
)
# The casters hang 0.2 mm clear of the floor, so the wheels bear the weight and the body rocks.
_CASTERS = "".join(
    f'<geom size="0.02" pos="{x} 0 {0.0202 - WHEEL}" mass="0.1" condim="1" priority="1"/>'
    for x in (0.18, -0.18)
)
ROBOT = f"""
<mujoco>
  <option timestep="{STEP}" integrator="implicitfast" cone="elliptic" impratio="10"/>
  <default>
    <geom friction="0.8" contype="1" conaffinity="0"/>
    <velocity kv="2" forcerange="-4 4"/>
  </default>
  <worldbody>
    <geom type="plane" size="0 0 1" conaffinity="1"/>
    <body pos="0 0 {WHEEL}">
      <freejoint/>
      <geom type="box" size="{HALF.real} {HALF.imag} 0.05" pos="0 0 0.02" mass="14" contype="0"/>
      {_CASTERS}{_WHEELS}
    </body>
  </worldbody>
  <actuator><velocity joint="left"/><velocity joint="right"/></actuator>
</mujoco>"""


class State(NamedTuple):
    place: complex
    heading: float
    speed: complex  # ahead + i left
    turn: float


class Robot:
    def __init__(self, world, seed=0):
        self._model = mujoco.MjModel.from_xml_string(ROBOT)
        self._data = data = mujoco.MjData(self._model)
        self._qpos, self._qvel, self._ctrl = data.qpos, data.qvel, data.ctrl
        place, heading = world.start
        data.qpos[:2] = place.real, place.imag
        data.qpos[3:7] = np.cos(heading / 2), 0, 0, np.sin(heading / 2)
        mujoco.mj_step(self._model, data, 100)  # it settles on its wheels
        self._world, self._scene = world, scene(world)
        self._random = np.random.default_rng([seed, 1])
        self._in_flight, self._ramped = deque([(0.0, 0.0)] * round(DEAD_TIME / STEP)), (0.0, 0.0)
        self.truth, self.odometry = self._true_state(), State(0j, 0.0, 0j, 0.0)
        self.least_gap = inf

    def drive(self, command, duration):
        """Send (speed, turn rate) for so long. Returns (truth, odometry) of each physics step."""
        states = [self._step(command) for _ in range(round(duration / STEP))]
        places, headings, _, _ = zip(*(truth for truth, _ in states), strict=True)
        self.least_gap = min(self.least_gap, float(self._world.gaps(places, headings).min()))
        return states

    def scan(self):
        """Ranges at ANGLES from the robot's centre, all taken now. inf is no return."""
        angles, place = ANGLES + self.truth.heading, self.truth.place
        rays = np.column_stack((np.cos(angles), np.sin(angles), np.zeros(BEAMS))).ravel()
        origin, ranges = np.array([place.real, place.imag, 0.0]), np.empty(BEAMS)
        hit = np.empty(BEAMS, np.int32)
        mujoco.mj_multiRay(
            *self._scene, origin, rays, None, True, -1, hit, ranges, None, BEAMS, MAX_RANGE
        )
        ranges[(hit < 0) | (ranges > MAX_RANGE)] = inf
        return ranges + self._random.uniform(-RANGE_NOISE, RANGE_NOISE, BEAMS)

    def _step(self, command):
        self._in_flight.append(command)
        self._ramped = speed, turn = [
            now + min(max(wanted - now, -ramp * STEP), ramp * STEP)
            for now, wanted, ramp in zip(
                self._ramped, self._in_flight.popleft(), RAMPS, strict=True
            )
        ]
        self._ctrl[:] = (speed - turn * TRACK / 2) / WHEEL, (speed + turn * TRACK / 2) / WHEEL
        mujoco.mj_step(self._model, self._data)
        self.truth, self.odometry = self._true_state(), self._counted_state()
        return self.truth, self.odometry

    def _true_state(self):
        x, y, _, w, i, j, k = self._qpos[:7].tolist()
        vx, vy, _, _, _, turn = self._qvel[:6].tolist()
        heading = atan2(2 * (w * k + i * j), 1 - 2 * (j * j + k * k))
        return State(complex(x, y), heading, complex(vx, vy) * rect(1, -heading), turn)

    def _counted_state(self):
        left, right = self._qvel[6:].tolist()
        speed, turn = WHEEL * (left + right) / 2, WHEEL * (right - left) / TRACK
        place, heading, _, _ = self.odometry
        place += rect(speed * STEP, heading + turn * STEP / 2)
        return State(place, heading + turn * STEP, complex(speed), turn)


def scene(world):
    """The obstacles as a model of their own, so that they cost a scan and not each step."""
    geoms = [
        f'<geom type="cylinder" pos="{centre.real} {centre.imag} 0" size="{radius} 0.1"/>'
        for centre, radius in world.posts
    ] + [
        f'<geom type="box" pos="{centre.real} {centre.imag} 0" euler="0 0 {np.degrees(heading)}" '
        f'size="{half.real} {half.imag} 0.1"/>'
        for centre, heading, half in world.boxes
    ]
    text = f"<mujoco><worldbody>{''.join(geoms)}</worldbody></mujoco>"
    model = mujoco.MjModel.from_xml_string(text)
    data = mujoco.MjData(model)
    mujoco.mj_forward(model, data)
    return model, data
