"""Markdown tables."""

from collections.abc import Iterable, Sequence
from typing import Any

from rtlc_ros.tools.timing import Spread


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)


def microseconds(times: Sequence[float]) -> str:
    """Median / p99 / maximum."""
    return " / ".join(f"{t * 1e6:.{1 if t < 1e-4 else 0}f}" for t in Spread.of(times))
