"""Fuzzes the parsers with atheris. Anything but a usable result or a clear refusal is a find.

python test/fuzz.py [TARGET...] [--seconds N]. Each find's input is saved under build/fuzz/.
"""

import argparse
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import traceback
import warnings
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

from support import ROOT

FINDS = ROOT / "build" / "fuzz"
# CPU seconds for each target of support/fuzz_targets.py.
BUDGETS = {
    "expression": 100,
    "model_file": 100,
    "backup": 60,
    "trace": 120,
    "parameter_file": 120,
    "field_path": 15,
    "cloud": 25,
}
SLOW = 5.0  # CPU seconds for one input, with atheris tracing every branch
STRETCH_ONE_IN, STRETCHED_SIZE = 400, 60_000


class TooSlow(BaseException):
    """Not an Exception, so that no parser can take it for bad input."""


def stretched(data):
    """A few inputs get one piece repeated, since quadratic time shows only on long ones."""
    seed = zlib.crc32(data)
    if seed % STRETCH_ONE_IN or not data:
        return data
    random = Random(seed)
    start = random.randrange(len(data))
    piece = data[start : start + random.choice((1, 1, 2, 3, 8, 30))]
    return data[:start] + piece * (STRETCHED_SIZE // len(piece)) + data[start:]


def mutator(words, atheris):
    """Half the mutations swap one word, or one value, and so keep the syntax."""

    def mutate(data, max_size, seed):
        random = Random(seed)
        spans = [word.span() for word in re.finditer(rb"[\w.]+", data)]
        spans += [value.span() for value in re.finditer(rb"(?<=: )[^\n{}]+", data)]
        if not spans or random.random() < 0.5:
            return atheris.Mutate(data, max_size)
        start, end = random.choice(spans)
        word = random.choice([random.choice(words), data[slice(*random.choice(spans))]])
        return (data[:start] + word + data[end:])[:max_size]

    return mutate


class Campaign:
    """Goes on after a find, and keeps the first input for each place that fails."""

    def __init__(self, target, refusals, seconds, file):
        self.target, self.refusals, self.file = target, refusals, file
        self.runs, self.accepted, self.finds = 0, 0, set()
        self.end = time.process_time() + seconds
        signal.signal(signal.SIGVTALRM, self.interrupt)

    def interrupt(self, *_):
        raise TooSlow

    def run(self, data):
        self.input = stretched(data)
        self.file.write_bytes(self.input)
        self.runs += 1
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, SLOW)
            self.target(self.file)
            self.accepted += 1
        except self.refusals:
            pass
        except (Exception, TooSlow) as error:
            self.note(error)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        if time.process_time() > self.end:
            counts = f"{self.runs} inputs, {self.accepted} accepted, {len(self.finds)} finds"
            print(f"{self.target.__name__}: {counts}", flush=True)
            # atheris cannot stop on CPU time. A target that accepts nothing has tested nothing.
            os._exit(bool(self.finds) or not self.accepted)

    def note(self, error):
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if f"{os.sep}rtlc_ros{os.sep}" in frame.filename]
        last = (ours or frames)[-1]
        place = f"{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
        if place not in self.finds:
            self.finds.add(place)
            FINDS.mkdir(parents=True, exist_ok=True)
            saved = FINDS / f"{self.target.__name__}-{place}"
            saved.write_bytes(self.input)
            print(f"{saved.relative_to(ROOT)}: {error!s:.200}", flush=True)


def fuzz(name, seconds, scratch):
    import atheris

    with atheris.instrument_imports(include=["rtlc_ros"], enable_loader_override=False):
        from support import fuzz_targets

        from rtlc_ros.core import ConfigError
        from rtlc_ros.sensing.sweep import BadReading

    warnings.simplefilter("error", RuntimeWarning)
    target, corpus = getattr(fuzz_targets, name), scratch / "corpus"
    corpus.mkdir()
    for index, example in enumerate(fuzz_targets.EXAMPLES[target]):
        (corpus / str(index)).write_bytes(example.encode() if isinstance(example, str) else example)
    campaign = Campaign(target, (ConfigError, BadReading), seconds, scratch / "input")
    options = ["-max_len=4096", f"-artifact_prefix={FINDS}/{name}-"]
    mutate = mutator(fuzz_targets.WORDS.encode().split(), atheris)
    atheris.Setup([sys.argv[0], str(corpus), *options], campaign.run, custom_mutator=mutate)
    atheris.Fuzz()


def fuzz_in_a_process(name, seconds):
    """libFuzzer takes over its process. Its chatter is shown only if it dies."""
    FINDS.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, __file__, name, f"--seconds={seconds}", f"--scratch={scratch}"]
        done = subprocess.run(command, env={**os.environ, "RTLC_PLAIN": "1"}, capture_output=True)
    finished = done.stdout.endswith(b" finds\n")
    said = done.stdout + (b"" if finished else done.stderr[-2000:])
    print(said.decode(errors="replace"), end="", flush=True)
    return finished and done.returncode == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"any of {', '.join(BUDGETS)}; all by default")
    parser.add_argument("--seconds", type=float, help="of CPU time for each target")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--scratch", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    names = arguments.targets or list(BUDGETS)
    if unknown := set(names) - set(BUDGETS):
        parser.error(f"no target {unknown.pop()!r}. There are {', '.join(BUDGETS)}")
    if arguments.scratch:
        fuzz(names[0], arguments.seconds, arguments.scratch)
    seconds = [arguments.seconds or BUDGETS[name] for name in names]
    print(f"Fuzzing for {sum(seconds):g} s of CPU time", flush=True)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        return 0 if all(list(pool.map(fuzz_in_a_process, names, seconds))) else 1


if __name__ == "__main__":
    sys.exit(main())
