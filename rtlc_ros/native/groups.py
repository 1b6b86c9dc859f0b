"""The modules that mypyc compiles. Each group is built, checked and loaded as a whole.

Calls within a group are direct. A module belongs to one group at most.
"""

ACC = [
    "acc.estimate",
]

PLANAR = [
    "planar.slowing",
]

SYMBOLIC = [
    "symbolic.lie",
]

GROUPS = {"acc": ACC, "planar": PLANAR, "symbolic": SYMBOLIC}
