"""Linear inequalities as uncompiled code writes them."""

# The sum of coefficient * variable is at most the constant.
Inequality = tuple[dict[int, int], int]
# At least one of these holds.
Choice = list[Inequality]
# A propagator need not list more options than this, as so many would not be tried.
MOST_OPTIONS = 64


def at_most(left: tuple[int, int], right: tuple[int, int], constant: int = 0) -> Inequality:
    """left <= right + constant. Each side is a factor and a variable, which may be the same."""
    coefficients = {left[1]: left[0]}
    coefficients[right[1]] = coefficients.get(right[1], 0) - right[0]
    return {x: a for x, a in coefficients.items() if a}, constant


def either_side(coefficients: dict[int, int], constant: int) -> Choice:
    """A disequation as a choice of two inequalities."""
    return [(row, limit - 1) for row, limit in both_ways(coefficients, constant)]


def both_ways(coefficients: dict[int, int], constant: int) -> list[Inequality]:
    """An equation as two inequalities."""
    return [(coefficients, constant), ({x: -a for x, a in coefficients.items()}, -constant)]
