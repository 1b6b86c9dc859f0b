"""Lets `copy` and `pickle` restore a filter whose parts are compiled.

A compiled class has no instance without `__init__`, so each part is made from any arguments that
it accepts, and is then given its state.
"""

import copyreg
from typing import Any

from rtlc_ros.acc.accel_filter import AccelFilter
from rtlc_ros.acc.actuator import Sent
from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.comfort import Comfort
from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.cross_check import CrossCheck
from rtlc_ros.acc.drag import Drag
from rtlc_ros.acc.envelope import Envelope
from rtlc_ros.acc.lead import Lead
from rtlc_ros.acc.lie_detector import LieDetector
from rtlc_ros.acc.rough import RoughActuator
from rtlc_ros.acc.smoothing import Smoothing, Trend
from rtlc_ros.acc.steady import SteadyActuator

_BOUNDS = Bounds(AccConfig())
_ANY_ARGUMENTS: dict[type, tuple[Any, ...]] = {
    AccelFilter: (_BOUNDS.config,),
    Envelope: (0.0, 0.0),
    Lead: (_BOUNDS, 0.0, 0.0),
    Sent: (0.0, 0.0, 0.0, 0.0),
    **dict.fromkeys((Drag, Trend), ()),
    **dict.fromkeys((Comfort, CrossCheck, LieDetector, Smoothing), (_BOUNDS,)),
    **dict.fromkeys((RoughActuator, SteadyActuator), (_BOUNDS, 0.0)),
}


def any_instance(kind: type) -> Any:
    return kind(*_ANY_ARGUMENTS[kind])


def _reduced(part: Any) -> Any:
    return any_instance, (type(part),), getattr(part, "__dict__", None) or part.__getstate__()


def allow_copies() -> None:
    copyreg.pickle(Bounds, lambda bounds: (Bounds, (bounds.config,)))
    for kind in _ANY_ARGUMENTS:
        copyreg.pickle(kind, _reduced)
