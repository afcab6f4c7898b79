"""Mixed-integer programs in MPS files, beside HiGHS, with one thread and 10 s each.

A variable with no bound gets ±10^6 on our side. Start-up is left out.
"""

import json
import math
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path

import highspy
from measure import CSP, print_table, run_once

LIMIT, WIDE = 10, 10**6


def decimal(number):
    return format(Decimal(repr(float(number))).normalize(), "f")


def as_text(program):
    matrix, lines = program.a_matrix_, []
    starts, indices, values = list(matrix.start_), list(matrix.index_), list(matrix.value_)
    rows = [["0"] for _ in range(program.num_row_)]
    columns = zip(program.col_lower_, program.col_upper_, program.integrality_, strict=True)
    for at, (low, high, is_whole) in enumerate(columns):
        span = f"{decimal(max(low, -WIDE))}..{decimal(min(high, WIDE))}"
        lines.append(f"{'domain' if int(is_whole) else 'real'} x{at} in {span}")
        for entry in range(starts[at], starts[at + 1]):
            rows[indices[entry]].append(f"({decimal(values[entry])}) * x{at}")
    for terms, low, high in zip(rows, program.row_lower_, program.row_upper_, strict=True):
        limits = [("=", low)] if low == high else [(">=", low), ("<=", high)]
        total = " + ".join(terms)
        lines += [f"{total} {sign} {decimal(end)}" for sign, end in limits if math.isfinite(end)]
    costs = [f"({decimal(cost)}) * x{at}" for at, cost in enumerate(program.col_cost_) if cost]
    return "\n".join([*lines, "minimize " + " + ".join([decimal(program.offset_), *costs])])


def row(path, scratch):
    peer = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": 0, "threads": 1}.items():
        peer.setOptionValue(name, value)
    peer.readModel(str(path))
    (model := scratch / "model.csp").write_text(as_text(peer.getLp()))
    started = time.perf_counter()
    peer.run()
    theirs = time.perf_counter() - started
    command = [CSP, "solve", "--time-limit", str(LIMIT), "--format", "json", model]
    answer = json.loads(run_once(command, (0, 3)).output)
    if not answer["complete"]:
        gap = "no solution" if answer["gap"] is None else f"gap {answer['gap']:.2%}"
        return [path.stem, gap, f"{theirs:.2f} s", "-"]
    numerator, _, denominator = str(answer["objective"]).partition("/")
    optimum = int(numerator) / int(denominator or 1)
    assert math.isclose(optimum, peer.getInfo().objective_function_value, rel_tol=1e-6), path
    ours = answer["stats"]["seconds"]
    return [path.stem, f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.1f}"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        rows = [row(Path(each), Path(folder)) for each in sys.argv[1:]]
    print_table(["Instance", "csp", "HiGHS", "Ratio"], rows)
