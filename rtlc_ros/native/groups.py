"""The modules that mypyc compiles. Each group is built, checked and loaded as a whole.

Calls within a group are direct. A module belongs to one group at most.
"""

ACC = [
    "acc.accel_filter",
    "acc.actuator",
    "acc.bounds",
    "acc.braking",
    "acc.comfort",
    "acc.cross_check",
    "acc.drag",
    "acc.envelope",
    "acc.lead",
    "acc.lie_detector",
    "acc.margin",
    "acc.rough",
    "acc.rtlc",
    "acc.setpoints",
    "acc.smoothing",
    "acc.speed_filter",
    "acc.state",
    "acc.steady",
]

PLANAR = [
    "planar.area",
    "planar.body",
    "planar.clearance",
    "planar.envelope",
    "planar.history",
    "planar.leaving",
    "planar.limits",
    "planar.proof",
    "planar.slowing",
]

SYMBOLIC = [
    "core.taylor",
    "symbolic.backup.conditions",
    "symbolic.backup.cover",
    "symbolic.backup.flow",
    "symbolic.backup.guard",
    "symbolic.backup.linear",
    "symbolic.backup.matrix",
    "symbolic.backup.plan",
    "symbolic.backup.sampling",
    "symbolic.backup.step",
    "symbolic.backup.zonotope",
    "symbolic.certificate",
    "symbolic.enclosure",
    "symbolic.guard",
    "symbolic.interval",
    "symbolic.points",
    "symbolic.program",
    "symbolic.proof",
    "symbolic.search",
    "symbolic.start",
    "symbolic.verify.faces",
    "symbolic.verify.hindsight",
]

GROUPS = {"acc": ACC, "planar": PLANAR, "symbolic": SYMBOLIC}
