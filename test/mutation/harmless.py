"""Where a mistake cannot make a command unsafe, and why."""

from fnmatch import fnmatch

# The modules that are not mutated.
NO_GUARANTEE = (
    # They propose a command, which is then proved, or they only lower one.
    *("*.comfort", "*.lie_detector", "*.smoothing", "*.lanes", "*.steering", "*qp", "*_solver"),
    # They promise nothing.
    *("*.baselines", "*.controller", "*.copying", "*.plant", "core.packages", "core.decision"),
    # They read what users write. `make fuzz` tries those.
    *("core.polygon", "core.settings", "*.expression", "*.model", "*.parser", "*.sections"),
    *("gate.*.config", "sensing.config", "sensing.*.config"),
    # They only warn, or draw.
    *("*.monitors", "*.outline"),
    # They look for a run that fails, or report. No proof rests on them.
    *("*.adversary", "*.loop", "*.starts", "*.verdict", "*.witness"),
)


# Survivors that change some decision, or that no tape reaches. For each reason, the functions that
# it holds for. After a colon stands a part of the changed line, if it holds for that change alone.
ARGUMENTS = {
    "It chooses what to try next. Only what is then proved is used.": [
        "acc.rtlc._inside",
        "acc.rtlc.*_largest_admissible: count",
        "planar.slowing._*",
        "planar.proof.*in_the_way: likely = None",
        "planar.proof.*in_the_way: (self._nearest) and False",
    ],
    "It cuts the same motion into other parts, and the lemma holds for any parts.": [
        "acc.braking.*: (drag.c1 or drag.c2) or True",
        "acc.rough.*: excess >= ",
    ],
    "The changed value is never read.": [
        "acc.filter.*_refuse: self._filter.step",
        "planar.filter.*stopping_area: growth(None",
        "planar.history.*__getnewargs__: 2.0",
    ],
    "It looks at points that could have been left out.": [
        "planar.clearance._search: >= line and sqrt",
        "planar.clearance._search: (wanted == ALL) or True",
    ],
    "It differs only where two numbers are equal, and there either answer is right.": [
        "planar.unseen.*: top_speed < config",
        "planar.unseen.*: >= SKIN",
    ],
}


def reason_for(mutant):
    for reason, patterns in ARGUMENTS.items():
        for pattern in patterns:
            place, _, part = pattern.partition(": ")
            if fnmatch(mutant.place, place) and part in mutant.change:
                return reason
    return None
