"""rtlc_ros."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import problems as p

from rtlc_ros.acc import AccConfig, AccFilter

IMPERFECT = {"lead_max_decel": p.LEAD_DECEL, "actuator_delay": p.DELAY, "actuator_lag": p.LAG}
ERRORS = {"gap_error": 0.5, "speed_error": 0.1, "lead_speed_error": 0.3, "accel_error": 0.5}
ROUGH = {"actuator_varies": True, "brake_rate": 20}
SETTINGS: dict[str, dict[str, Any]] = {
    "acc": {"period": 0.1, "lead_max_decel": 0},
    "acc_imperfect": {"period": p.PERIOD, **IMPERFECT, **ERRORS},
    "acc_rough": {"period": p.PERIOD, **IMPERFECT, **ERRORS, **ROUGH},
    "safety": {"period": p.PERIOD, **IMPERFECT},
}
MODELS = Path(__file__).resolve().parents[2] / "config/models"
prepare = list


def acc_filter(problem: str) -> AccFilter:
    return AccFilter(AccConfig(drag=p.DRAG, **SETTINGS[problem]))


def backup_filter(model: str) -> Any:
    from rtlc_ros.symbolic import ModelFilter

    return ModelFilter.from_file(MODELS / f"{model}.yaml", period=p.PERIOD)


def robot_filter(count: str, solver: str = "exact") -> Any:
    from rtlc_ros.symbolic import Model, ModelFilter

    model = Model(
        states=["x", "y", "yaw"],
        inputs=dict(zip("vw", p.ROBOT_LIMITS, strict=True)),
        dynamics={"x": "v*cos(yaw)", "y": "v*sin(yaw)", "yaw": "w"},
        constraints={
            f"c{index}": f"(x + {p.NOSE}*cos(yaw) - {x})**2 + (y + {p.NOSE}*sin(yaw) - {y})**2"
            f" - {p.OBSTACLE_RADIUS}**2"
            for index, (x, y) in enumerate(p.obstacles(int(count)))
        },
    )
    return ModelFilter(model, period=0.05, horizon=0.2, solver=solver)


def make(problem: str) -> Callable[..., Any]:
    if problem in SETTINGS:
        step = acc_filter(problem).step
        return lambda state, nominal: (step(state[0], state[1], state[2], nominal[0]).accel,)

    kind, *details = problem.split("_")
    guard = backup_filter(*details) if kind == "backup" else robot_filter(*details)
    return lambda state, nominal: guard.step(state, nominal).control
