"""Tells other nodes' keys in a `/**` section from misspellings of ours."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher

ROS_NAMES = ("use_sim_time", "start_type_description_service")
SUFFIX = re.compile(r"_(s|sec|secs|ms|m|kg|mode|time)$")


def is_foreign(name: str, known: Collection[str]) -> bool:
    """Whether `name` is neither one of `known`, nor in one of their groups, nor nearly one."""
    group, dot, _ = name.partition(".")
    if dot and any(ours.startswith(group + dot) for ours in known):
        return False
    return not any(_is_near(name.lower(), ours) for ours in (*known, *ROS_NAMES))


def _is_near(name: str, ours: str) -> bool:
    words, our_words = (re.split(r"[-_. ]+", text) for text in (name, ours))
    if sorted(words) == sorted(our_words) or SUFFIX.sub("", name) == ours:
        return True
    letters, our_letters = "".join(words), "".join(our_words)
    return (
        abs(len(letters) - len(our_letters)) <= 2
        and SequenceMatcher(None, letters, our_letters).ratio() >= 0.8
    )
