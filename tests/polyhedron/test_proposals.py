"""HiGHS's guesses: at any scale, when it fails, and beside a caller's own use of it."""

import subprocess
import sys
from random import Random

import pytest
from highspy import Highs, HighsStatus
from random_models import load

import csp_cli

SIZE = 24


def packing(*, spike="1", column="1", limit="1", cost="1", top="1e60"):
    """A dense LP, with factors on one coefficient a row, on odd columns, on limits and on costs."""
    rng = Random(0)
    x = [f"{column} * x[{j}]" if j % 2 else f"x[{j}]" for j in range(1, SIZE + 1)]
    lines = [f"real x[1..{SIZE}] in 0..{top}"]
    for _ in x:
        terms = [f"{rng.randint(1, 99)} * {each}" for each in x]
        terms[rng.randrange(SIZE)] += f" * {spike}"
        lines.append(f"{' + '.join(terms)} <= {rng.randint(500, 999)} * {limit}")
    gains = " + ".join(f"{rng.randint(1, 99)} * {cost} * {each}" for each in x)
    return "\n".join([*lines, f"maximize {gains}"])


@pytest.mark.parametrize(
    ("where", "factor"),
    [
        ("spike", "1e10"),
        ("spike", "1e-10"),
        ("column", "1e25"),
        ("column", "1e-25"),
        ("limit", "1e25"),
        ("limit", "1e-25"),
        ("cost", "1e25"),
        ("cost", "1e-25"),
    ],
)
def test_proposals_save_most_pivots_beyond_the_thresholds_of_highs(where, factor, monkeypatch):
    model = load(packing(**{where: factor}))
    proposed = csp_cli.solve(model)
    monkeypatch.setattr("csp_cli.polyhedron.simplex._LARGE", 1000)
    exact = csp_cli.solve(model)
    assert (proposed.status, proposed.objective) == ("optimal", exact.objective)
    assert 4 * proposed.stats["pivots"] < exact.stats["pivots"]


@pytest.mark.parametrize("factor", ["1", "1e25", "1e-25"])
def test_the_proposed_weights_prove_scaled_rows_empty(factor):
    demand = " + ".join(f"x[{j}]" for j in range(1, SIZE + 1))
    rows = packing(limit=factor, top=f"100 * {factor}")
    result = csp_cli.solve(load(f"{demand} >= 100 * {factor}\n{rows}"))
    assert (result.status, result.stats["pivots"]) == ("unsat", 0)
    assert result.stats["proposed_bases"] > 0


@pytest.mark.parametrize("call", ["addRows", "changeRowBounds", "changeColsCost", "run"])
def test_after_an_error_no_basis_is_read_and_the_exact_simplex_answers(call, monkeypatch):
    model = load(packing())
    optimum = csp_cli.solve(model).objective
    monkeypatch.setattr(Highs, call, lambda *_: HighsStatus.kError)
    monkeypatch.setattr(Highs, "getBasis", lambda _: pytest.fail("the error went unnoticed"))
    result = csp_cli.solve(model)
    assert (result.status, result.objective) == ("optimal", optimum)


CALLER = """
import sys, csp_cli, highspy

def theirs():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk

model = csp_cli.load(csp_cli.Source("packing", sys.stdin.read()))
for _ in range(2):
    stats = csp_cli.solve(model).stats
    assert stats["proposed_bases"] > stats["pivots"] == 0
    theirs()
"""


def test_a_callers_highs_with_other_threads_works_before_and_after_ours():
    """In a new process, as the first solve fixes the number of threads."""
    subprocess.run([sys.executable, "-c", CALLER], input=packing(), text=True, check=True)
