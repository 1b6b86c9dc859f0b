"""What the search for a command asks of a proof."""

from typing import final


@final
class Shortfall:
    """To first order, a change of command meets the constraint if gains . change >= amount.

    The amount is infinite if no command can.
    """

    def __init__(self, name: str, amount: float, gains: list[float]) -> None:
        self.name = name
        self.amount = amount
        self.gains = gains


class Proof:
    def shortfalls(self, command: list[float]) -> list[Shortfall] | None:
        """An empty list is the proof. None means that nothing could be bounded."""
        raise NotImplementedError

    def proves(self, command: list[float]) -> bool:
        found = self.shortfalls(command)
        return found is not None and not found
