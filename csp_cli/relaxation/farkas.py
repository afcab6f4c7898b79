"""Multipliers that may show a linear program to have no solution, by Farkas's lemma."""

from typing import TYPE_CHECKING

from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Range, length
from cython.cimports.csp_cli.relaxation.pool import Pool
from cython.cimports.csp_cli.relaxation.simplex import INFEASIBLE, UNFINISHED

if TYPE_CHECKING:
    from csp_cli.relaxation.program import LinearProgram

_STEPS_OF_A_TRY, _MOST_TRIES = 5_000_000, 200


def proposed_ray(program: "LinearProgram") -> dict[int, float]:
    """By row: positive for its upper limit, and negative for its lower. It is empty if the LP
    finds none, and is for the caller to check."""
    pool: Pool = Pool()
    for column, (low, high) in enumerate(program.spans):
        noise = 1e-3 * (1 + column * 0.618034 % 1) / max(high - low, 1)
        pool.add_column(noise, Range(low, high), False)
    numbers = [number for number, row in enumerate(program.rows) if pool.add_row(*row)]
    for row in range(length(pool.rows)):
        pool.activate(row)
    status = UNFINISHED
    for _ in range(_MOST_TRIES):
        program.poll(_STEPS_OF_A_TRY // 50)
        status = pool.lp.solve(_STEPS_OF_A_TRY, BEYOND, 1e300)
        if status != UNFINISHED:
            break
    ray = {}
    for row in range(length(pool.rows) if status == INFEASIBLE else 0):
        if abs(pool.lp.rho[row]) > 1e-9:
            ray[numbers[row]] = pool.lp.ray_sign * pool.lp.rho[row] * pool.rows[row].scale
    return ray
