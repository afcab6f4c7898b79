"""Tables for a person at a terminal.

What is too large to read as a table is printed as plain lines, which loses nothing and is far
quicker to draw. So is what the terminal's encoding lacks: spelled out, it would break the frames.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import TextIO

from rich.text import Text

from csp_cli.model.deductions import DeductionResult
from csp_cli.model.model import Model, Solution, Wish
from csp_cli.model.results import (
    CheckResult,
    ExplainResult,
    FilterResult,
    LevelRun,
    RepairResult,
    SolveResult,
    Statistics,
)
from csp_cli.report import comparison, deductions, explanation, wording
from csp_cli.report.base import Report
from csp_cli.report.boards import board_of
from csp_cli.report.charts import charts_of
from csp_cli.report.formats import plain
from csp_cli.report.shown import shown_domains, shown_variables
from csp_cli.report.terminal.boards import board_lines
from csp_cli.report.terminal.by_value import groups_of
from csp_cli.report.terminal.charts import chart_lines
from csp_cli.report.terminal.conflict import chain_table, constraint_table
from csp_cli.report.terminal.console import open_console
from csp_cli.report.terminal.domains import domain_tables
from csp_cli.report.terminal.faults import fault_table
from csp_cli.report.terminal.ladder import print_ladder
from csp_cli.report.terminal.listing import Listing
from csp_cli.report.terminal.sheets import Sheets
from csp_cli.report.terminal.slots import Moment
from csp_cli.report.terminal.wishes import broken_table, given_up_table
from csp_cli.report.text import as_shown
from csp_cli.report.wishes import broken_lines, given_up, repair_verdict

_MOST_ROWS = 1_000
_COLOURS = {"consistent": "green", "unsatisfiable": "red"}


class TerminalReport(Report):
    def __init__(self, out: TextIO, err: TextIO, stats: bool = False) -> None:
        super().__init__(out, err, stats)
        self._console = open_console(out)
        self._model: Model | None = None
        self._solutions: Listing | Sheets = Sheets(self._console, (), False, {})

    def begin(self, model: Model, several: bool) -> None:
        self._model, self._several = model, several
        groups = groups_of(model)
        drawn = self._can_draw(_names(model))
        if drawn and several and not groups and Listing.suits(model.shown, self._console.width):
            self._solutions = Listing(self._console, model.shown)
        else:
            self._solutions = Sheets(self._console, model.shown, several, groups, drawn)

    def solution(self, solution: Solution) -> None:
        self._solutions.add(solution)

    def solved(self, result: SolveResult) -> None:
        if isinstance(self._solutions, Listing):
            self._solutions.close()
        self._draw_charts(result)
        self._list_broken(result.broken)
        self._conclude(wording.solve_verdict(result, wording.with_decimal), result, {})
        for line in wording.bound_lines(result, wording.with_decimal):
            self._console.print(Text(f"  {line}"))
        self._print_details(self._stats_lines(result.stats))

    def counted(self, result: SolveResult) -> None:
        self.solved(result)

    def filtered(self, model: Model, result: FilterResult) -> None:
        domains = shown_domains(model, result)
        if len(domains) > _MOST_ROWS or not self._can_draw(_names(model)):
            self._out.writelines(plain.domain_line(*each) for each in domains)
        elif domains and not self._draw_board(model, result):
            self._console.print(domain_tables(domains, self._console))
        self._conclude(wording.filter_verdict(result), result, result.stats)
        for note in wording.inexact_notes(result.inexact):
            self._announce(note, "yellow")

    def compared(self, model: Model, runs: Sequence[LevelRun]) -> None:
        if len(shown_variables(model)) > _MOST_ROWS or not self._can_draw(_names(model)):
            self._out.writelines(comparison.aligned_lines(model, runs))
            verdicts = list(map(comparison.timed_verdict, runs))
        else:
            print_ladder(self._console, model, runs)
            verdicts = comparison.exceptions(runs)
        for verdict in verdicts + comparison.notes(runs):
            self._announce(verdict, _COLOURS.get(verdict.partition(":")[0], "yellow"))
        if self._wants_stats:
            self._print_details(comparison.statistics(runs))

    def checked(self, result: CheckResult) -> None:
        if len(result.faults) > _MOST_ROWS or not self._can_draw(
            map(plain.fault_lines, result.faults)
        ):
            self._out.writelines(map(plain.fault_lines, result.faults))
        elif result.faults:
            self._console.print(fault_table(result.faults, numbered=result.checked > 1))
        self._list_broken(result.broken)
        self._conclude(wording.check_verdict(result), result, {})

    def explained(self, result: ExplainResult) -> None:
        lines = [explanation.constraint_line(each) + "\n" for each in result.constraints]
        drawn = self._can_draw(lines)
        if len(lines) > _MOST_ROWS or not drawn:
            self._out.writelines(lines)
        elif lines:
            self._console.print(constraint_table(result.constraints, bool(result.totals)))
        if result.chain and drawn:
            self._console.print(chain_table(result.chain[-_MOST_ROWS:]))
        else:
            self._out.writelines(f"{line}\n" for line in explanation.chain_lines(result))
        for line in explanation.totals_lines(result):
            self._console.print(Text(line, "bold"))
        self._conclude(explanation.verdict(result), result, result.stats)

    def repaired(self, model: Model, result: RepairResult) -> None:
        for number, repair in enumerate(result.repairs, 1):
            if len(result.repairs) > 1:
                self._console.print(Text(f"Repair {number}", "bold"))
            self.begin(model, several=False)
            self.solution(repair.solution)
            lines = [f"give up {line}\n" for line in given_up(repair)]
            if len(lines) > _MOST_ROWS or not self._can_draw(lines):
                self._out.writelines(lines)
            else:
                self._console.print(given_up_table(repair))
        self._conclude(repair_verdict(result), result, result.stats)

    def deduced(self, result: DeductionResult) -> None:
        for number, step in enumerate(result.steps, 1):
            self._console.print(Text.assemble(f"{number}. ", (deductions.heading(step), "bold")))
            self._print_details([f"  {line}" for line in deductions.reasons(step)])
        colour = {"unsat": "red", "unknown": "yellow"}.get(result.status, "green")
        self._announce(deductions.verdict(result), colour)

    def _draw_board(self, model: Model, result: FilterResult) -> bool:
        """False if it has none that fits, or if `show` leaves some of it out."""
        is_whole = len(shown_variables(model)) == len(result.domains) == len(model.variables)
        if board := is_whole and board_of(model):
            moment = Moment(self._out, [result.domains[x.name] for x in model.variables])
            if lines := board_lines(board, moment, self._console.width, None):
                self._console.print(*lines, sep="\n")
                return True
        return False

    def _draw_charts(self, result: SolveResult) -> None:
        is_unicode = self._console.encoding.startswith("utf")
        if self._model and result.assignment is not None and is_unicode and not self._several:
            charts = charts_of(self._model, result.assignment)
            for line in chart_lines(charts, result.history, self._console.width):
                self._console.print(line)

    def _list_broken(self, broken: Sequence[Wish] | None) -> None:
        if broken and self._can_draw(broken_lines(broken)):
            self._console.print(broken_table(broken))
        elif broken:
            self._out.writelines(f"{line}\n" for line in broken_lines(broken))

    def _can_draw(self, texts: Iterable[str]) -> bool:
        is_unicode = self._console.encoding.startswith("utf")
        return is_unicode or all(as_shown(each, self._out) == each for each in texts)

    def _conclude(
        self,
        verdict: str,
        result: SolveResult | FilterResult | CheckResult | ExplainResult | RepairResult,
        stats: Statistics,
    ) -> None:
        if result.status in ("unsat", "invalid", "nothing"):
            colour = "red"
        else:
            colour = "yellow" if result.stopped_by else "green"
        self._announce(verdict, colour)
        self._print_details(self._stats_lines(stats))

    def _announce(self, verdict: str, colour: str) -> None:
        status, colon, details = verdict.partition(":")
        self._console.print(Text.assemble((status.capitalize(), f"bold {colour}"), colon, details))

    def _print_details(self, lines: Sequence[str]) -> None:
        for line in lines:
            self._console.print(Text(f"  {line}", "dim"))


def _names(model: Model) -> Iterator[str]:
    for each in model.shown:
        yield each.name
        for enumeration in (*each.over, *[cell.enumeration for cell in each.cells[:1]]):
            yield from enumeration.members if enumeration else ()
