"""The paper's resistance, and its Taylor-Lagrange bound under a held command."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Drag:
    """The deceleration c0 + c1 v + c2 v² of a vehicle that moves forward."""

    c0: float = 0.0
    c1: float = 0.0
    c2: float = 0.0

    @classmethod
    def of(cls, forces: tuple[float, ...], mass: float) -> "Drag":
        return cls(*(force / mass for force in forces))

    def at(self, speed: float) -> float:
        return self.c0 + (self.c1 + self.c2 * speed) * speed

    def slope(self, speed: float) -> float:
        return self.c1 + 2.0 * self.c2 * speed

    def line_above(self, speed: float, push: float, hold: float) -> tuple[float, float]:
        """(start, slope) of a line above the speed while v' = push - drag(v), for `hold` seconds.

        Taylor-Lagrange: v(t) = v + v' t + v''(ξ) t²/2, with v'' = -drag'(v) v'. The remainder is
        bounded over the speeds that this very command reaches (lemma 3).
        """
        c1, c2 = self.c1, self.c2  # `at` and `slope` are written out: this is the innermost loop
        push -= self.c0
        accel = push - (c1 + c2 * speed) * speed
        if accel < 0.0:  # v stays above its tangent, whose mean drag is at least that half way
            half_way = speed + 0.5 * accel * hold
            return speed, push - (c1 + c2 * half_way) * half_way if half_way > 0.0 else push
        # v stays below a concave parabola, and so below its tangent at the end of the hold.
        fastest = speed + accel * hold
        least_accel = push - (c1 + c2 * fastest) * fastest
        fade = (c1 + 2.0 * c2 * speed) * least_accel * hold if least_accel > 0.0 else 0.0
        return speed + 0.5 * fade * hold, accel - fade
