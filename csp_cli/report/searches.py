"""The table of `csp compare --searches`."""

from collections.abc import Sequence

from csp_cli.base.budget import StopCause
from csp_cli.model.results import SearchRun

COLUMNS = ("search", "status", "assignments", "checks", "seconds")


def row_of(run: SearchRun) -> tuple[str, str, object, object, float]:
    stats = run.result.stats
    counts = stats.get("assignments"), stats.get("checks")
    return run.search, run.result.status, *counts, round(run.seconds, 6)


def overall(runs: Sequence[SearchRun]) -> tuple[str, StopCause | None]:
    """The status that any of them reached, and what stopped any."""
    statuses = (each.result.status for each in runs if each.result.status != "unknown")
    causes = (each.result.stopped_by for each in runs if each.result.stopped_by)
    return next(statuses, "unknown"), next(causes, None)


def aligned_lines(runs: Sequence[SearchRun]) -> list[str]:
    rows = [list(COLUMNS)]
    for search, status, *counts, seconds in map(row_of, runs):
        numbers = ["-" if each is None else f"{each:,}" for each in counts]
        rows.append([search, status, *numbers, f"{seconds:.3f}"])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    line = "{:<%d}  {:<%d}  {:>%d}  {:>%d}  {:>%d}\n" % tuple(widths)  # noqa: UP031
    return [line.format(*row) for row in rows]
