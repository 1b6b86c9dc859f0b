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
    # It guesses that a mounting is wrong, and then only adds returns.
    "*.motion_check",
    # They look for a run that fails, or report. No proof rests on them.
    *("*.adversary", "*.loop", "*.starts", "*.verdict", "*.witness"),
)


# Survivors that change some decision, or that no tape reaches. For each reason, the functions that
# it holds for. After a colon stands a part of the changed line, if it holds for that change alone.
ARGUMENTS = {
    "It chooses what to try next. Only what is then proved is used.": [
        "acc.rtlc._inside",
        "acc.rtlc.*_largest_admissible: count",
        "planar.proof.*in_the_way: (self._nearest) and False",
        "planar.proof.*in_the_way: likely = None",
        "planar.slowing._*",
        "symbolic.backup.guard.*_nearest: RESOLUTION * distance",
        "symbolic.backup.plan.*_gains",
        "symbolic.certificate.Constraint.__init__: .diff(u)",
        "symbolic.search.*._row",
        "symbolic.search.*.distance",
        "symbolic.verify.cells._best_split",
        "symbolic.verify.cells._halves: sorted(",
        "symbolic.verify.cells.first_unproved: sorted(children",
        "symbolic.verify.cells.inner_point: 2.0",
        "symbolic.verify.existence.*: Open(cell, ",
        "symbolic.verify.existence.*: None))]",
        "symbolic.verify.extent._least: linprog(",
        "symbolic.verify.extent._least: planes = [",
        "symbolic.verify.invariance.*_crossing: cell, value.low",
        "symbolic.verify.invariance.*_crossing: Open(cell, +inf",
    ],
    "It guesses a box, and a step counts only if it then stays inside that.": [
        "symbolic.backup.flow._extrapolated",
        "symbolic.backup.flow._onward",
        "symbolic.backup.flow.*_validated: INFLATION",
        "symbolic.backup.flow.*_validated: _onward(",
    ],
    "It cuts the same motion or set into other parts, and the lemma holds for any parts.": [
        "acc.braking.*: (drag.c1 or drag.c2) or True",
        "acc.rough.*: excess >= ",
        "symbolic.backup.flow.*.advance: > STRIDE",
        "symbolic.backup.plan.*_next_end: 2.3",
        "symbolic.backup.zonotope.*.reduce: < most",
        "symbolic.backup.zonotope.*.reduce: scales.put",
        "symbolic.enclosure.*.cover: steps = 2",
        "symbolic.verify.faces.shrink: range(3)",
    ],
    "It picks a slope, or which of two sound bounds to use. Any choice is sound.": [
        "symbolic.backup.sampling.acting_command: first, last =",
        "symbolic.backup.sampling.acting_command: if not most",
    ],
    "It decides only when to give up, and giving up proves nothing.": [
        "symbolic.backup.conditions.*.is_for_spread",
        "symbolic.backup.plan.*_follow: _spreads(",
        "symbolic.backup.plan.*_follow: earlier = None",
        "symbolic.backup.plan._spreads",
        "symbolic.lie.*.along: ConfigError(None)",
        "symbolic.lie.*.along: cost",
        "symbolic.lie.*.expansion: len(terms) > ",
        "symbolic.lie.*: self._spent",
        "symbolic.lie._sizes",
        "symbolic.verify.cells.first_unproved: HALVINGS",
        "symbolic.verify.cells.first_unproved: [1] * len(root)",
        "symbolic.verify.existence.*: verdict = None",
        "symbolic.verify.existence.*: witnesses.",
    ],
    "It only picks how many derivatives to take. Each is still evaluated.": [
        "symbolic.lie.vanishes",
    ],
    "It asks for more than the proof needs.": [
        "planar.clearance._search: (wanted == ALL) or True",
        "planar.clearance._search: >= line and sqrt",
        "symbolic.backup.guard.*_recover: self.certificate.mends(command, broken, ",
        "symbolic.verify.extent._planes_around: / 2, 1)",
        "symbolic.verify.extent._widened: <= inf",
        "symbolic.verify.extent._widened: default=1.0",
        "symbolic.verify.faces.Face.shrink: return True",
        "symbolic.verify.hindsight.*.commands: len(laws) > 2",
        "symbolic.verify.invariance.*: kept) and False",
        "symbolic.verify.invariance.*: stands) and False",
    ],
    "The changed value is never read, or gives the same result.": [
        "acc.filter.*_refuse: self._filter.step",
        "core.taylor._halves: right[::+1]",
        "gate.*.__init__: = None",
        "gate.*.__init__: PlanarResult(",
        "gate.*.reset: PlanarResult(",
        'gate.*: | None = ""',
        "gate.cruise.drives.*: self.sent - speed",
        "gate.cruise.guard.*: -inf, 1.0",
        "gate.cruise.guard.*_margin_after_hold: Nominal(1.0)",
        "gate.cruise.guard.*_margin_after_hold: timeout, )",
        'gate.manual.*.__init__: "the mode", None',
        'gate.manual.*.__init__: "the mode", True',
        "gate.model.guard.*.__init__: 1.0",
        "gate.planar.guard.*.step: NO_POINTS",
        "gate.planar.guard.*: [:4]",
        'gate.planar.guard.*: _bypass = ""',
        "gate.watchdog.*: now + 2",
        "planar.filter.*stopping_area: growth(None",
        "planar.history.*__getnewargs__: 2.0",
        "symbolic.backup.guard.*_recover: unproved(Found(None)",
        "symbolic.backup.guard.*_recover: unproved(None",
        "symbolic.backup.section._error_of: state - part",
        "symbolic.filter.*__deepcopy__: deepcopy(v, ",
        "symbolic.interval.Reciprocal.*: 0.0 < ",
        "symbolic.interval.Reciprocal.*: < 0.0",
        "symbolic.interval.Tan.*: math.cos(low) / ",
        "symbolic.lie.*.expansion: return [*terms, self.rate(self._frozen(terms[-1], None",
        "symbolic.lie._along: != 0) or True",
        "symbolic.verify.extent._least: np.array(planes",
        "symbolic.verify.extent._planes_around: size",
        "symbolic.verify.extent.extent: np.eye(",
        "symbolic.verify.hindsight.*.commands: LawBounds(law, None",
        "symbolic.verify.space.check_ranges: [1]) <= high",
    ],
    "It differs only where two numbers are equal, and there either answer is right.": [
        "planar.unseen.*: >= SKIN",
        "planar.unseen.*: top_speed < config",
        "symbolic.filter.*: < LARGEST",
        "symbolic.interval.Tan.*: <= NARROW",
        "symbolic.interval.Tan.*: >= 0.0",
        "symbolic.verify.extent.*: <= LARGEST",
        "symbolic.verify.extent._least: <= 0",
    ],
    "It moves the box by a rounding error, and a hundredth of its size is added later.": [
        "symbolic.verify.extent._planes_around: 1e-9",
        "symbolic.verify.extent._planes_around: atoms(None)",
    ],
    "It is off by a nanosecond in a second.": [
        "gate.*: 1000000001.0",
        "gate.watchdog.*: _clock_reading = 1",
        "gate.watchdog.*: if 1 < step",
        "sensing.*: 1000000001.0",
    ],
    "It changes only the words of a message.": [
        "symbolic.backup.section.*: _linearised( None",
        "symbolic.backup.section.*: _linearised(None",
        "symbolic.backup.section.*: errors_at(None)",
        "symbolic.filter.*: _floats(None",
        "symbolic.verify.*: , point, )",
        "symbolic.verify.*: , point, None)",
        "symbolic.verify.*: advice",
        "symbolic.verify.*: task = None",
        "symbolic.verify.space.*.undecided: where",
    ],
}


TIE = "It differs only where a measured number equals a limit exactly."


def reason_for(mutant):
    if mutant.module.startswith(("gate.", "sensing.")) and mutant.is_at_a_tie:
        return TIE
    for reason, patterns in ARGUMENTS.items():
        for pattern in patterns:
            place, _, part = pattern.partition(": ")
            if fnmatch(mutant.place, place) and part in mutant.change:
                return reason
    return None
