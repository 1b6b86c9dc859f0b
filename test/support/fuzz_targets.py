"""What `test/fuzz.py` feeds: each parser as a function of bytes, with examples to start from.

A target may refuse with `ConfigError` or `BadReading`. It asserts that results are usable.
"""

import struct
from itertools import pairwise
from math import isfinite
from types import SimpleNamespace

import numpy as np
import sympy
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, JointState, LaserScan
from std_msgs.msg import Float64MultiArray

from rtlc_ros.core import Status
from rtlc_ros.formats.parameter_file import applies, read_sections
from rtlc_ros.formats.trace import MAX_SPEED, read_trace
from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from rtlc_ros.gate.model.config import ModelFilterConfig
from rtlc_ros.gate.planar import PlanarFilterConfig, PlanarGate
from rtlc_ros.messages.fields import Field
from rtlc_ros.sensing import point_cloud
from rtlc_ros.sensing.config import SensorConfig
from rtlc_ros.sensing.frames import Mounting
from rtlc_ros.sensing.mask import Mask
from rtlc_ros.symbolic import Model, ModelFilter
from rtlc_ros.symbolic.parser import parse
from support import CONFIG

NAMES = {name: sympy.Symbol(name) for name in "xvu"}
MESSAGES = (Odometry, Twist, Imu, JointState, LaserScan, Float64MultiArray)
NODES = (FilterConfig, PlanarFilterConfig, ModelFilterConfig)
GATES = {FilterConfig: CruiseGate, PlanarFilterConfig: PlanarGate}
CART = b"""
states: [x, v]
inputs: {u: [-1, 1]}
dynamics: {x: v, v: u + d}
constraints: {wall: 1 - x}
"""
CLOUD_HEADER = struct.Struct("<4I?" + "cIB" * 3)
LIDAR = SensorConfig(topic="points", type="sensor_msgs/msg/PointCloud2")
ROBOT = Mask([((0.3, 0.2), (-0.3, 0.2), (-0.3, -0.2), (0.3, -0.2))])
TILTED = Mounting.of((0.1, 0.0, 0.4, 0.0, 0.2, 0.5), "typed")


def text_of(file):
    return file.read_bytes().decode(errors="replace")


def step_once(model):
    result = ModelFilter(model).step([0.5] * len(model.states), model.upper, age=0.01)
    limits = zip(model.lower, result.control, model.upper, strict=True)
    assert all(low <= value <= high for low, value, high in limits)


def expression(file):
    parse(text_of(file), NAMES)
    dynamics, constraints = {"x": "v", "v": "u"}, {"h": text_of(file)}
    step_once(
        Model(states=["x", "v"], inputs={"u": [-1, 1]}, dynamics=dynamics, constraints=constraints)
    )


def model_file(file):
    step_once(Model.from_file(file))


def backup(file):
    """Only the keys that a backup adds, since few changes to a whole file reach them."""
    file.write_bytes(file.read_bytes() + CART)
    guard = ModelFilter(Model.from_file(file))
    for state in ([0.0, 0.0], [0.5, 0.9]):
        assert -1 <= guard.step(state, [1.0], age=0.01).control[0] <= 1


def trace(file):
    options = [{}, {"speed_unit": "km/h"}, {"speed_column": "2", "time_column": "t"}]
    result = read_trace(file, **options[file.stat().st_size % 3])
    assert len(result.times) == len(result.speeds) >= 2
    assert result.times[0] == 0 and all(a < b for a, b in pairwise(result.times))
    assert isfinite(result.times[-1]) and all(0 <= speed <= MAX_SPEED for speed in result.speeds)


def parameter_file(file):
    sections = read_sections(file)
    for pattern in sections:
        applies(pattern, "/fleet/a/b/c/d/e/robot/safety_filter")
    named = [kind for kind in NODES if any(kind.node in pattern for pattern in sections)]
    config = (named or NODES)[0].from_file(file)
    if make_gate := GATES.get(type(config)):
        assert make_gate(config).decide(1).status == Status.STALE


def field_path(file):
    choice, path = sum(file.read_bytes()[:1]), text_of(file)[1:]
    message, written = MESSAGES[choice % len(MESSAGES)](), float if choice & 64 else None
    field = Field("field", path, message, written)
    float(field.read(message))
    if written:
        field.write(message, 0.25)
        assert field.read(message) == 0.25


def cloud(file):
    data = file.read_bytes().ljust(CLOUD_HEADER.size, b"\0")
    *values, big, x, x_at, x_is, y, y_at, y_is, z, z_at, z_is = CLOUD_HEADER.unpack_from(data)
    message = SimpleNamespace(
        **dict(zip(("height", "width", "point_step", "row_step"), values, strict=True)),
        is_bigendian=big,
        data=data[CLOUD_HEADER.size :],
        fields=[
            SimpleNamespace(name=name.decode("latin-1"), offset=offset, datatype=datatype)
            for name, offset, datatype in ((x, x_at, x_is), (y, y_at, y_is), (z, z_at, z_is))
        ],
    )
    sweep = point_cloud.read(message, LIDAR, TILTED, ROBOT)
    assert len(sweep.ranges) == point_cloud.BEAMS and not (sweep.ranges < 0).any()
    assert isfinite(sweep.min_range)


def example_cloud(datatype, kind):
    size = np.dtype(kind).itemsize
    fields = (b"x", 0, datatype, b"y", size, datatype, b"z", 2 * size, datatype)
    header = CLOUD_HEADER.pack(2, 2, 3 * size, 6 * size, False, *fields)
    return header + np.array([1, 0, 0, -2, 0, 0.1, 0, 0.1, 0, np.nan, 1, 1], kind).tobytes()


def without_remarks(files):
    return ["\n".join(row.split("#")[0] for row in text_of(file).split("\n")) for file in files]


# Put in place of a word, since changed bytes alone seldom get past the syntax.
WORDS = r"""
0 -0 1 -1 0.5 64 -64 65 1e-320 1e-100 1e100 1e308 1e999 99999999999999999999 .inf -.inf .nan nan
x v u pi x*x 1/x x**0.5 x**x 0*x (x-x) exp(x) exp(exp(x)) log(x) log(0) sqrt(-1) tan(pi/2) tanh(v)
~ true [] {} [[]] [1,2] [a] {a:1} &a *a << "" "\0" "\ud800" ~nobody/x ! ** /** ² ٣ é yaw data[999]
km/h mph ms min #N/A - 1:00 1,5 1'000 0000-00-00T0:00:00 " # time speed
"""

EXAMPLES = {
    expression: [
        "1 - x",
        "(x - 2.0)**2 + v^2 - 1e-3",
        "sqrt(x) * exp(-v) / tanh(pi) + log(2 + sin(x)) - tan(cos(x))",
        "x**v - 2**x + 1e99 * x**-64",
    ],
    model_file: [
        *without_remarks(sorted(CONFIG.glob("models/*.yaml"))),
        "states: [x]\ninputs: {u: &a [-1, 1]}\ndynamics: {x: u}\nconstraints: {c: 1 - x}\n",
        "states: [x, v]\ninputs: {u: [-1, 1]}\ndisturbances: {d: [-0.1, 0.1]}\n"
        "state_errors: {x: 0.005}\ndynamics: {x: v, v: u + d}\nconstraints: {wall: 1 - x}\n"
        "backup: {control: {u: -1}, duration: 3, rest: {leaving: -v}}\n",
    ],
    backup: [
        "disturbances: {d: [-0.1, 0.1]}\nstate_errors: {x: 0.005, v: 0.005}\n"
        "backup: {control: {u: -1}, duration: 3, rest: {leaving: -v}}",
        "parameters: {d: 0, k: 2}\nstate_errors: {v: 0.01}\nbackup:\n  control:\n"
        "    u: -k * v - tanh(x)\n  duration: 2\n  rest:\n    a: 0.5 - x**2 - v**2\n    b: 1",
    ],
    trace: [
        "time,speed\n0,10\n1,12.5\n2,\n3,nan\n4,1e1\n",
        "Zeit;Geschwindigkeit (km/h)\n7,5;36,0\n8,5;45\n#VALUE!;54\n;\n",
        'A title\n# a remark\nt\tv\tnote\ns\tkm/h\t\n0\t36\t"a ""b""\nc"\n1\t45\t\nEnd\n',
        "time speed\n0 s 36 km/h\n1 s 45 km/h\n2 s 54 km/h\n",
        "stamp|v\n2020-01-01T23:00:59Z|10\n2020-01-01T23:01:00.5Z|12\n",
        "2100:1000.5,1'000,7\n2100:1001.5,2,8\n",
        "t,v\n0,1\n1,2\n".encode("utf-16"),
    ],
    parameter_file: [
        *without_remarks(sorted(CONFIG.glob("*.yaml"))),
        '/**:\n  ros__parameters: &a\n    period: 0.1\n    other: [.nan, "\\0", ~, yes]\n'
        "/**/*/model_filter:\n  ros__parameters: {<<: *a, model: ~/m.yaml}\n",
        "planar_filter: {ros__parameters: {footprint: '[[1,1],[0,0.1],[-1,1],[-1,-1],[1,-1]]'}}",
    ],
    field_path: [
        "\0twist.twist.linear.x",
        "\0pose.pose.orientation.yaw",
        "\0header.stamp.sec",
        "Bpose.covariance[35]",
        "Clinear.x",
        "Dorientation.w",
        "Evelocity[2]",
        "Franges[0]",
        "Gdata[1]",
        "Glayout.dim",
    ],
    cloud: [example_cloud(7, "<f4"), example_cloud(8, "<f8")],
}
