"""Tells other nodes' keys in a `/**` section from misspellings of ours."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher
from functools import lru_cache

ROS_NAMES = ("use_sim_time", "start_type_description_service")
SUFFIX = re.compile(r"_(s|sec|secs|ms|m|kg|mode|time)$")
ALIKE = 0.8  # the share of their letters that a name and its misspelling have in common


def is_foreign(name: str, known: Collection[str]) -> bool:
    """Whether `name` is neither one of `known`, nor in one of their groups, nor nearly one."""
    group, dot, _ = name.partition(".")
    if dot and any(ours.startswith(group + dot) for ours in known):
        return False
    name, ours = name.lower(), (*known, *ROS_NAMES)
    return SUFFIX.sub("", name) not in ours and not any(_is_near(name, each) for each in ours)


def _is_near(name: str, ours: str) -> bool:
    (words, letters), (our_words, our_letters) = _spelling(name), _spelling(ours)
    if abs(len(letters) - len(our_letters)) > 2:
        return False
    shared_at_most = sum(letter in our_letters for letter in letters)  # far quicker than the ratio
    return words == our_words or (
        2 * shared_at_most / (len(letters) + len(our_letters)) >= ALIKE
        and SequenceMatcher(None, letters, our_letters).ratio() >= ALIKE
    )


@lru_cache(maxsize=1024)
def _spelling(name: str) -> tuple[list[str], str]:
    """Its words in any order, and its letters in theirs."""
    words = re.split(r"[-_. ]+", name)
    return sorted(words), "".join(words)
