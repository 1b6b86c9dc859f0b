"""Puts small mistakes into the code that carries a guarantee, and tests each: make mutants

It uses every core. Stop it at any time: a mutant that was killed is not tried again, until its
function changes or the folder of verdicts is removed.
"""

import argparse
import gc
import json
import os
import sys
from collections import Counter, defaultdict
from fnmatch import fnmatch
from multiprocessing import get_context
from pathlib import Path

os.environ.update(RTLC_PLAIN="1", HYPOTHESIS_PROFILE="mutants", OMP_NUM_THREADS="1")

import pytest
from mutation.harmless import NO_GUARANTEE, reason_for
from mutation.mistakes import caches_of, mutants_of
from mutation.tapes import DANGEROUS, TAPES
from mutation.trials import KILLED, VERDICTS, Court, trials_of
from rich.console import Console
from rich.progress import track
from support import ROOT

TESTS_OF = {  # in test/unit
    "core": ["taylor", "settings", "gate_parts", "acc_filter"],
    "acc": ["acc_[!a]*", "alignment", "comfort", "gate", "paper", "qp", "settings", "speed_*"],
    "planar": ["planar_*"],
    "gate": ["gate*", "manual", "planar_gate"],
    "sensing": ["sens*", "scan_scenes", "object*", "gate", "gate_parts", "planar_gate"],
    "symbolic": ["backup*", "model_[!b]*"],
}
court, by_function = None, defaultdict(list)  # the workers inherit these


class Plugin:
    """Takes pytest's collected tests, and runs them as it pleases."""

    def __init__(self, work):
        self._work = work

    def pytest_runtestloop(self, session):
        self._work(session.items)
        return True

    def pytest_report_teststatus(self):
        return "", "", ""

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        """A report of a failure takes longer than most tests."""
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            raise AssertionError(f"{item.nodeid} fails") from call.excinfo.value


def files_of(only):
    files = sorted((ROOT / "rtlc_ros").rglob("[!_]*.py"))
    named = {".".join(f.relative_to(ROOT).with_suffix("").parts[1:]): f for f in files}
    return {
        module: file
        for module, file in named.items()
        if f"{module}.".startswith(f"{only}.")
        and not any(fnmatch(module, pattern) for pattern in NO_GUARANTEE)
    }


def judge(function):
    return [(mutant.key, court.judge(mutant, verdict)) for mutant, verdict in by_function[function]]


def judge_all(items, group, facing_all, log):
    global court
    files, console = files_of(group), Console(stderr=True)
    needs_tapes = any(not verdict for each in by_function.values() for _, verdict in each)
    with console.status("Recording the tapes, and tracing them and the tests"):
        tests, tapes = trials_of(items, TAPES.get(group, list)() if needs_tapes else [], files)
    court = Court(tests, tapes, {module: caches_of(module) for module in files}, facing_all)
    gc.freeze()  # or each child would copy the whole heap
    with get_context("fork").Pool() as pool, log.open("a") as file:
        results = pool.imap_unordered(judge, by_function)
        for found in track(results, "Functions", len(by_function), console=console):
            print(json.dumps(dict(found)), file=file, flush=True)


def verdicts_in(log):
    lines = log.read_text().splitlines() if log.exists() else []
    whole = [json.loads(line) for line in lines if line.endswith("}")]
    return {key: verdict for line in whole for key, (verdict, _) in line.items()}


def report(mutants, verdicts, lists_all):
    """Returns how many dangerous survivors are not explained."""
    counts = Counter()
    for mutant in mutants:
        verdict = verdicts.get(mutant.key, "not tried")
        if reason := reason_for(mutant) if verdict == DANGEROUS else None:
            verdict = "harmless by argument"
        if verdict == DANGEROUS or (lists_all and verdict != KILLED):
            print(f"{mutant.place}:{mutant.lines[0]}: {reason or verdict}: {mutant.change}")
        counts[verdict] += 1
    print(f"{len(mutants)} mutants:", ", ".join(f"{n} {what}" for what, n in counts.most_common()))
    return counts[DANGEROUS] + counts["not tried"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="acc", help="a package, or a module: acc.rough")
    parser.add_argument("-k", default="", help="only these tests, as for pytest")
    parser.add_argument("--quick", action="store_true", help="leave out the slower tests")
    parser.add_argument("--all", action="store_true", help="retry and list every survivor")
    parser.add_argument("--folder", type=Path, default=ROOT / "mutants", help="of the verdicts")
    arguments = parser.parse_args()
    group, files = arguments.only.partition(".")[0], files_of(arguments.only)
    if group not in TESTS_OF or not files:
        parser.error(f"name one of {', '.join(TESTS_OF)}, or a module of it that has a guarantee")
    arguments.folder.mkdir(exist_ok=True)
    log = arguments.folder / f"{group}.jsonl"
    mutants = [mutant for module, file in files.items() for mutant in mutants_of(file, module)]
    verdicts = verdicts_in(log)
    for mutant in mutants:
        verdict = verdicts.get(mutant.key)
        is_open = not verdict or (verdict == DANGEROUS and not reason_for(mutant))
        if is_open or (arguments.all and verdict != KILLED):
            by_function[mutant.place].append((mutant, verdict))
    if by_function:
        tests = [str(f) for name in TESTS_OF[group] for f in ROOT.glob(f"test/unit/test_{name}.py")]
        facing_all = () if arguments.quick else VERDICTS if arguments.all else (DANGEROUS,)
        plugin = Plugin(lambda items: judge_all(items, group, facing_all, log))
        options = ["-qq", "-s", "-m", "not long", "-k", arguments.k, "-p", "no:cacheprovider"]
        if failure := pytest.main([*sorted(tests), *options], [plugin]):
            return failure
    return bool(report(mutants, verdicts_in(log), arguments.all))


if __name__ == "__main__":
    sys.exit(main())
