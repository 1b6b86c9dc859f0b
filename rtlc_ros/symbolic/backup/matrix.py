"""Small dense vectors and matrices. At these sizes, compiled loops beat NumPy's cost a call."""

Vector = list[float]
Matrix = list[Vector]  # by rows


def dot(first: Vector, second: Vector) -> float:
    total = 0.0
    for index in range(len(first)):
        total += first[index] * second[index]
    return total


def absolute_dot(first: Vector, sizes: Vector) -> float:
    total = 0.0
    for index in range(len(first)):
        total += abs(first[index]) * sizes[index]
    return total


def times(matrix: Matrix, vector: Vector) -> Vector:
    return [dot(row, vector) for row in matrix]


def absolute_times(matrix: Matrix, sizes: Vector) -> Vector:
    return [absolute_dot(row, sizes) for row in matrix]


def plus(first: Vector, scale: float, second: Vector) -> Vector:
    return [first[index] + scale * second[index] for index in range(len(first))]


def column(matrix: Matrix, index: int, scale: float) -> Vector:
    return [scale * row[index] for row in matrix]


def product(first: Matrix, second: Matrix) -> Matrix:
    """Quick where the first is sparse, as dynamics are."""
    result = []
    for row in first:
        total = [0.0] * len(row)
        for index in range(len(row)):
            if row[index] != 0.0:
                total = plus(total, row[index], second[index])
        result.append(total)
    return result
