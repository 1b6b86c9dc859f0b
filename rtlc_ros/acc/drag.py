"""The paper's resistance, and its Taylor-Lagrange bound under a held command."""

from typing import final


@final
class Drag:
    """The deceleration c0 + c1 v + c2 v² of a vehicle that moves forward."""

    def __init__(self, c0: float = 0.0, c1: float = 0.0, c2: float = 0.0) -> None:
        self.c0, self.c1, self.c2 = c0, c1, c2

    @staticmethod
    def of(forces: tuple[float, ...], mass: float) -> "Drag":
        return Drag(forces[0] / mass, forces[1] / mass, forces[2] / mass)

    def at(self, speed: float) -> float:
        return self.c0 + (self.c1 + self.c2 * speed) * speed

    def slope(self, speed: float) -> float:
        return self.c1 + 2.0 * self.c2 * speed

    def is_mild(self, top_speed: float, decel: float) -> bool:
        """Lemma 2's condition, under which a push does the most harm when it comes early."""
        return self.slope(top_speed) * top_speed <= decel

    def line_above(self, speed: float, push: float, hold: float) -> tuple[float, float]:
        """Lemma 3: (start, slope) of a line above the speed while v' = push - drag(v).

        Taylor-Lagrange: v(t) = v + v' t + v''(ξ) t²/2, with v'' = -drag'(v) v'. The remainder is
        bounded over the speeds that this very command reaches within `hold` seconds.
        """
        accel = push - self.at(speed)
        if accel < 0.0:  # v stays above its tangent, whose mean drag is at least that half way
            return speed, push - self.at(max(speed + 0.5 * accel * hold, 0.0))
        # v stays below a concave parabola, and so below its tangent at the end of the hold.
        least_accel = max(push - self.at(speed + accel * hold), 0.0)
        fade = self.slope(speed) * least_accel * hold
        return speed + 0.5 * fade * hold, accel - fade
