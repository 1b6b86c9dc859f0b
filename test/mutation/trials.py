"""Puts each mutant, in a process of its own, to the tests and tapes that reach its lines."""

import os
import resource
import signal
import time
from collections import Counter, defaultdict
from functools import partial
from typing import NamedTuple

from coverage import Coverage

from mutation.tapes import CAUTIOUS, DANGEROUS, SAME, compare, play

KILLED = "killed"
VERDICTS = (SAME, CAUTIOUS, DANGEROUS)
QUICK_TESTS, TAPES = 2.0, 1.5  # s for one mutant, at the pace of traced code
MEMORY = 8 << 30  # bytes


class Trial(NamedTuple):
    """A test, or a tape. `run` returns a verdict, or raises."""

    name: str
    run: object
    seconds: float
    lines: dict  # for each module, those that it reaches


def trials_of(items, tapes, files):
    """(The tests, the tapes) as trials. It runs each once, to see what it reaches in `files`."""
    coverage = Coverage(None, config_file=False, include=list(map(str, files.values())))
    trials = []

    def trace(name, run):
        coverage.switch_context(str(len(trials)))
        started = time.process_time()
        run()
        trials.append(Trial(name, run, time.process_time() - started, defaultdict(set)))

    replays = [partial(compare, tape, list(play(tape))) for tape in tapes]
    with coverage.collect():
        for item in items:
            trace(item.nodeid, partial(_test, item))
        count = len(trials)
        for replay in replays:
            trace("a tape", replay)
    for module, file in files.items():
        for line, numbers in coverage.get_data().contexts_by_lineno(str(file)).items():
            for number in filter(None, numbers):
                trials[int(number)].lines[module].add(line)
    return trials[:count], trials[count:]


def _test(item):
    item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
    return SAME


class Court:
    """A survivor costs every test, so only the verdicts in `facing_all` face the slow ones."""

    def __init__(self, tests, tapes, caches, facing_all):
        self._tests, self._tapes, self._caches = tests, tapes, caches
        self._facing_all, self._kills, self._sound = facing_all, Counter(), set()

    def judge(self, mutant, verdict=None):
        """(The verdict, the test that killed it). An earlier `verdict` spares the tapes."""
        tests = self._likeliest_first(mutant)
        quick = _within(QUICK_TESTS, tests)
        killer = self._killer(mutant, quick)
        if not killer and not verdict:
            tapes = _within(TAPES, _reaching(mutant, self._tapes))
            verdict = self._isolated(mutant, tapes)[0] if tapes else DANGEROUS
        if not killer and verdict in self._facing_all:
            killer = self._killer(mutant, tests[len(quick) :])
        return (KILLED if killer else verdict), killer

    def _likeliest_first(self, mutant):
        cases = Counter()

        def cost_of_a_kill(test):
            cases[family := test.name.partition("[")[0]] += 1
            here, nearby = (self._kills[at, test.name] for at in (mutant.place, mutant.module))
            # A test that reaches few modules is likely to be about this one.
            cost = (test.seconds + 0.003) * sum(map(bool, test.lines.values()))
            return cost / (1 / cases[family] + 60 * here + 3 * nearby)

        return sorted(_reaching(mutant, self._tests), key=cost_of_a_kill)

    def _killer(self, mutant, tests):
        verdict, name = self._isolated(mutant, tests) if tests else (SAME, None)
        if verdict == SAME:
            return None
        if name not in self._sound:  # a test that fails here anyway would kill every mutant
            if self._isolated(mutant.undone(), [t for t in tests if t.name == name])[0] != SAME:
                raise RuntimeError(f"{name} fails with no mutant")
            self._sound.add(name)
        self._kills.update([(mutant.place, name), (mutant.module, name)])
        return name

    def _isolated(self, mutant, trials):
        """(The worst verdict, the last trial begun). An exception or a hang is dangerous."""
        reading, writing = os.pipe()
        if not (child := os.fork()):
            try:
                os._exit(self._run(mutant, trials, writing))
            finally:
                os._exit(VERDICTS.index(DANGEROUS))
        os.close(writing)
        with open(reading, "rb") as pipe:
            begun = len(pipe.read())
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if not begun:
            raise RuntimeError(f"cannot install {mutant.place}: {mutant.change}")
        return VERDICTS[code if code in (0, 1) else 2], trials[begun - 1].name

    def _run(self, mutant, trials, pipe):
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        mutant.install()
        for cache in self._caches.get(mutant.module, ()):
            cache.cache_clear()
        worst = 0
        for trial in trials:
            os.write(pipe, b".")
            signal.setitimer(signal.ITIMER_VIRTUAL, 1 + 10 * trial.seconds)
            worst = max(worst, VERDICTS.index(trial.run()))
            if VERDICTS[worst] == DANGEROUS:
                break
        return worst


def _reaching(mutant, trials):
    """Some lines, such as a lone constant, leave no trace. Then the function must do."""
    for lines in (mutant.lines, mutant.body):
        if found := [each for each in trials if not each.lines[mutant.module].isdisjoint(lines)]:
            return found
    return []


def _within(seconds, trials):
    for count, trial in enumerate(trials, 1):
        if (seconds := seconds - trial.seconds - 0.001) < 0:
            return trials[:count]
    return trials
