"""One thing that the doctor has to say."""

from dataclasses import dataclass, field
from typing import Any


@dataclass
class Finding:
    check: str  # topics, timing, no_return, sensing or wiring
    text: str
    is_problem: bool = True  # or else only worth knowing
    settings: dict[str, Any] = field(default_factory=dict)  # the parameters that would mend it
