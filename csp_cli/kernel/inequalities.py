"""Linear inequalities as uncompiled code writes them."""

# The sum of coefficient * variable is at most the constant.
Inequality = tuple[dict[int, int], int]


def both_ways(coefficients: dict[int, int], constant: int) -> list[Inequality]:
    """An equation as two inequalities."""
    return [(coefficients, constant), ({x: -a for x, a in coefficients.items()}, -constant)]
