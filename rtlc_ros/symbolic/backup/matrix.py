"""Small dense vectors and matrices.

Compiled code reads an attribute ten times faster than an item of a list, and at these sizes NumPy
costs more still. So a vector is a chain of blocks, each with six numbers. Spare ones stay zero.
"""

from typing import Final, final

BLOCK: Final = 6


@final
class Vector:
    def __init__(self, size: int) -> None:
        """All zeros."""
        self.size = size
        self.a = self.b = self.c = self.d = self.e = self.f = 0.0
        self.more: Vector | None = Vector(size - BLOCK) if size > BLOCK else None

    def at(self, index: int) -> float:
        if index < 3:
            return self.a if index == 0 else self.b if index == 1 else self.c
        if index < BLOCK or self.more is None:
            return self.d if index == 3 else self.e if index == 4 else self.f
        return self.more.at(index - BLOCK)

    def put(self, index: int, value: float) -> None:
        if index == 0:
            self.a = value
        elif index == 1:
            self.b = value
        elif index == 2:
            self.c = value
        elif index == 3:
            self.d = value
        elif index == 4:
            self.e = value
        elif index == 5:
            self.f = value
        elif self.more is not None:
            self.more.put(index - BLOCK, value)

    def dot(self, other: "Vector") -> float:
        total = self.a * other.a + self.b * other.b + self.c * other.c
        total += self.d * other.d + self.e * other.e + self.f * other.f
        if self.more is not None and other.more is not None:
            total += self.more.dot(other.more)
        return total

    def absolute_dot(self, sizes: "Vector") -> float:
        total = abs(self.a) * sizes.a + abs(self.b) * sizes.b + abs(self.c) * sizes.c
        total += abs(self.d) * sizes.d + abs(self.e) * sizes.e + abs(self.f) * sizes.f
        if self.more is not None and sizes.more is not None:
            total += self.more.absolute_dot(sizes.more)
        return total

    def absolute_peak(self, sizes: "Vector") -> float:
        """The largest term of `absolute_dot`."""
        peak = max(max(abs(self.a) * sizes.a, abs(self.b) * sizes.b), abs(self.c) * sizes.c)
        peak = max(max(peak, abs(self.d) * sizes.d), abs(self.e) * sizes.e)
        peak = max(peak, abs(self.f) * sizes.f)
        if self.more is not None and sizes.more is not None:
            peak = max(peak, self.more.absolute_peak(sizes.more))
        return peak

    def add(self, scale: float, other: "Vector") -> None:
        self.a += scale * other.a
        self.b += scale * other.b
        self.c += scale * other.c
        self.d += scale * other.d
        self.e += scale * other.e
        self.f += scale * other.f
        if self.more is not None and other.more is not None:
            self.more.add(scale, other.more)

    def add_absolute(self, other: "Vector") -> None:
        self.a += abs(other.a)
        self.b += abs(other.b)
        self.c += abs(other.c)
        self.d += abs(other.d)
        self.e += abs(other.e)
        self.f += abs(other.f)
        if self.more is not None and other.more is not None:
            self.more.add_absolute(other.more)

    def scaled(self, scale: float) -> "Vector":
        result = Vector(self.size)
        result.add(scale, self)
        return result


Matrix = list[Vector]  # square, by rows


def vector_of(values: list[float]) -> Vector:
    result = Vector(len(values))
    for index, value in enumerate(values):
        result.put(index, value)
    return result


def times(matrix: Matrix, vector: Vector) -> Vector:
    result = Vector(vector.size)
    for index, row in enumerate(matrix):
        result.put(index, row.dot(vector))
    return result


def absolute_times(matrix: Matrix, sizes: Vector) -> Vector:
    result = Vector(sizes.size)
    for index, row in enumerate(matrix):
        result.put(index, row.absolute_dot(sizes))
    return result


def column(matrix: Matrix, place: int, scale: float) -> Vector:
    result = Vector(len(matrix))
    for index, row in enumerate(matrix):
        result.put(index, scale * row.at(place))
    return result


def row_times(vector: Vector, matrix: Matrix, scale: float) -> Vector:
    result = Vector(vector.size)
    for index, row in enumerate(matrix):
        weight = vector.at(index)
        if weight != 0.0:  # dynamics are sparse
            result.add(scale * weight, row)
    return result
