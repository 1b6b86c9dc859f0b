"""Runs one library in its own environment: a JSON request a line in, a JSON answer a line out."""

import time

STARTED = time.perf_counter()

import importlib  # noqa: E402
import json  # noqa: E402
import sys  # noqa: E402
from functools import cache  # noqa: E402


def peak_memory() -> float:
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def main() -> None:
    answers, sys.stdout = sys.stdout, sys.stderr
    library = importlib.import_module(f"filters.{sys.argv[1]}")
    make, clock = cache(library.make), time.perf_counter
    for request in map(json.loads, sys.stdin):
        step, times, outputs = make(request["problem"]), [], []
        for state, nominal in [tuple(map(library.prepare, case)) for case in request["cases"]]:
            if request["pause"]:
                time.sleep(request["pause"])
            start = clock()
            output = step(state, nominal)
            times.append(clock() - start)
            outputs.append([float(value) for value in output])
        answer = {"times": times, "outputs": outputs, "uptime": clock() - STARTED}
        print(json.dumps({**answer, "memory": peak_memory()}), file=answers, flush=True)


if __name__ == "__main__":
    main()
