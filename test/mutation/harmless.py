"""Where a mistake cannot make a command unsafe, and why."""

# The modules that are not mutated.
NO_GUARANTEE = (
    # They propose a command, which is then proved, or they only lower one.
    *("*.comfort", "*.lie_detector", "*.smoothing", "*.lanes", "*.steering", "*qp", "*_solver"),
    # They promise nothing.
    *("*.baselines", "*.controller", "*.copying", "*.plant", "core.packages", "core.decision"),
    # They read what users write. `make fuzz` tries those.
    *("core.polygon", "core.settings", "*.expression", "*.model", "*.parser", "*.sections"),
    # They look for a run that fails, or report. No proof rests on them.
    *("*.adversary", "*.loop", "*.starts", "*.verdict", "*.witness"),
)


def reason_for(mutant):
    return None
