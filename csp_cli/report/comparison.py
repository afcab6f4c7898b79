"""Several levels' results on one model, and what the formats say of them."""

from collections.abc import Iterator, Sequence

from csp_cli.base.budget import StopCause
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Model
from csp_cli.model.results import LevelRun
from csp_cli.report import wording
from csp_cli.report.shown import left_of, shown_variables
from csp_cli.report.text import align_left, display_width, printable

# One long domain must not push every other row out to its width.
_WIDEST_PADDING = 40


def status_of(run: LevelRun) -> str:
    return run.result.status if run.result else "refused"


def overall_status(runs: Sequence[LevelRun]) -> str:
    statuses = set(map(status_of, runs))
    return next(
        (each for each in ("unsat", "unknown", "consistent") if each in statuses), "refused"
    )


def stop_cause(runs: Sequence[LevelRun]) -> StopCause | None:
    causes = (run.result.stopped_by for run in runs if run.result)
    return next(filter(None, causes), None)


def left_by(run: LevelRun, variable: Variable) -> str:
    """The values as a model would write them. Empty if the level ended without domains."""
    left = left_of(variable, run.result) if run.result else None
    return "" if left is None else wording.value_set(left, variable.enumeration)


def aligned_lines(model: Model, runs: Sequence[LevelRun]) -> Iterator[str]:
    """A heading, then a line for each variable, with two spaces or more between columns."""
    rows = [["variable", *(printable(run.level) for run in runs)]]
    rows += [
        [each.name, *(left_by(run, each) or "-" for run in runs)] for each in shown_variables(model)
    ]
    widths = [
        min(max(map(display_width, column)), _WIDEST_PADDING) for column in zip(*rows, strict=True)
    ]
    for row in rows:
        yield "  ".join(map(align_left, row, widths)).rstrip() + "\n"


def verdict(run: LevelRun) -> str:
    """What became of one level, in the form of a filter's verdict."""
    if run.result:
        return wording.filter_verdict(run.result)
    hint = run.refusal.hint if run.refusal else None
    return printable(f"refused: {run.level}: {run.refusal}" + (f" ({hint})" if hint else ""))


def timed_verdict(run: LevelRun) -> str:
    return f"{verdict(run)} ({wording.duration(run.seconds)})" if run.result else verdict(run)


def exceptions(runs: Sequence[LevelRun]) -> list[str]:
    """Why each level refused, and the first level to be unsatisfiable and to be cut short."""
    firsts = {status_of(run): run for run in reversed(runs)}
    notable = (firsts.get("unsat"), firsts.get("unknown"))
    return [verdict(run) for run in runs if run.refusal or run in notable]


def statistics(runs: Sequence[LevelRun]) -> list[str]:
    """A line for each level that ran."""
    return [
        f"{printable(run.level)}: " + ", ".join(wording.statistics(run.result.stats))
        for run in runs
        if run.result and run.result.stats
    ]


def notes(runs: Sequence[LevelRun]) -> list[str]:
    """What was inexact at any level, and a likely slip in the options."""
    inexact = {id(each): each for run in runs if run.result for each in run.result.inexact}
    return wording.inexact_notes(inexact.values()) + pipeline_notes(runs)


def pipeline_notes(runs: Sequence[LevelRun]) -> list[str]:
    """Whoever compares `ac,sac` with nothing else probably wanted two columns."""
    if len(runs) != 1 or "," not in runs[0].level:
        return []
    level = printable(runs[0].level)
    options = " ".join(f"--level {stage.strip()}" for stage in level.split(","))
    return [f"note: {level} is one pipeline; for a column each, write {options}"]
