"""Sorts mutmut's mutants by what they do to decisions, and tests the dangerous ones: make mutants

A surviving mutant costs a whole test run, so those that only err toward caution are set aside.
"""

import argparse
import json
import os
import signal
import subprocess
import sys
from collections import Counter
from fnmatch import fnmatch
from multiprocessing import get_context
from pathlib import Path
from random import Random

FOLDER = Path("mutants").resolve()
VERDICTS = SAME, CAUTIOUS, DANGEROUS = "changed no decision", "only more cautious", "dangerous"
COMMAND_TOLERANCE, MARGIN_TOLERANCE = 2e-6, 1e-9
CPU_LIMIT = 20  # s
TESTS_OF = {  # as for pytest -k
    "acc": "not (planar or test_model or test_backup)",
    "core": "taylor",
    "planar": "planar",
    "symbolic": "test_model or test_backup",
}
recorded = []  # tapes with their outcomes, inherited by the workers


def verdict():
    """Dangerous is a bolder command, a higher margin, another alarm, an exception or a hang."""
    from support.tapes import play

    found = SAME
    for tape, outcomes in recorded:
        for (command, margin, alarm), (was, was_margin, was_alarm) in zip(
            play(tape), outcomes, strict=True
        ):
            is_bolder = not command <= was + COMMAND_TOLERANCE
            if is_bolder or margin > was_margin + MARGIN_TOLERANCE or was_alarm > alarm:
                return DANGEROUS
            is_lower = margin < was_margin - MARGIN_TOLERANCE
            if alarm > was_alarm and not is_lower:
                return DANGEROUS
            if is_lower or command < was - COMMAND_TOLERANCE:
                found = CAUTIOUS
                break  # from here on the two have other commands in flight
    return found


def judge(name):
    from mutmut.mutation.trampoline import set_mutant_under_test

    from rtlc_ros.acc.braking import braking_curve

    signal.signal(signal.SIGVTALRM, lambda *_: sys.exit())
    signal.setitimer(signal.ITIMER_VIRTUAL, CPU_LIMIT)
    set_mutant_under_test(name)
    if ".braking." in name or ".drag." in name:
        braking_curve.cache_clear()
    try:
        return name, verdict()
    except BaseException:
        return name, DANGEROUS


def exit_codes():
    files = sorted(FOLDER.glob("rtlc_ros/**/*.py.meta"))
    return {k: v for f in files for k, v in json.loads(f.read_text())["exit_code_by_key"].items()}


def mutmut(*names):
    subprocess.run([sys.executable, "-m", "mutmut", "run", *names], stdout=subprocess.DEVNULL)


def sort(names, group):
    """The verdict on each mutant. One that no tape can reach counts as dangerous."""
    from rich.progress import track
    from support.tapes import TAPES, play

    verdicts = dict.fromkeys(names, DANGEROUS)
    if group in TAPES:
        recorded.extend((tape, list(play(tape))) for tape in TAPES[group]())
        taped = [name for name in names if ".verify." not in name]
        with get_context("fork").Pool(maxtasksperchild=1) as pool:
            verdicts.update(track(pool.imap_unordered(judge, taped), "Playing", len(taped)))
    return verdicts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="acc", help="a package, or a module: acc.rough")
    parser.add_argument("--sample", type=int, help="only so many, drawn with a fixed seed")
    arguments = parser.parse_args()
    group = arguments.only.partition(".")[0]
    if group not in TESTS_OF:
        parser.error(f"the package must be one of {', '.join(TESTS_OF)}")
    os.environ.update(RTLC_PLAIN="1", HYPOTHESIS_PROFILE="mutants")
    os.environ["PYTEST_ADDOPTS"] = f"-k '{TESTS_OF[group]}'"
    mutmut("rtlc_ros.acc.drag.*__mutmut_1")  # mutmut makes all mutants on its way to any
    sys.path.insert(0, str(FOLDER))
    names = sorted(name for name in exit_codes() if fnmatch(name, f"rtlc_ros.{arguments.only}.*"))
    Random(0).shuffle(names)
    verdicts = sort(names[: arguments.sample], group)
    (FOLDER / "verdicts.json").write_text(json.dumps(verdicts, indent=0, sort_keys=True))
    dangerous = sorted(name for name, found in verdicts.items() if found == DANGEROUS)
    if dangerous:
        mutmut(*dangerous)
    codes = exit_codes()
    survivors = [name for name in dangerous if codes[name] in (0, 33, None)]  # 33: never reached
    print(*survivors, f"Of {len(names)} mutants: {dict(Counter(verdicts.values()))}", sep="\n")
    print(f"{len(survivors)} dangerous mutants survive. All verdicts: {FOLDER / 'verdicts.json'}")
    return bool(survivors)


if __name__ == "__main__":
    sys.exit(main())
