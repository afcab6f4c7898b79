"""A trace on a terminal: as a scroll of lines, or a step at a time beside the domains."""

import shutil
from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from math import ceil
from typing import TextIO, cast

from rich.console import Group
from rich.live import Live
from rich.table import Table
from rich.text import Text

from csp_cli.base.intset import IntSet
from csp_cli.model.events import Event, Replay, TraceResult
from csp_cli.model.expressions import RealRange, Variable
from csp_cli.model.model import Model, Solution
from csp_cli.report.formats.traces import TraceReport, event_line, trace_verdict
from csp_cli.report.terminal import TerminalReport
from csp_cli.report.terminal.by_value import groups_of
from csp_cli.report.terminal.console import NAME, VALUE, open_console
from csp_cli.report.terminal.domains import listed_values
from csp_cli.report.text import as_shown, display_width
from csp_cli.report.wording import with_decimal

_STYLES = {
    "decide": "bold cyan", "backtrack": "bold yellow", "restart": "bold yellow", "fail": "bold red",
    "solution": "bold green", "filtered": "dim", "cut": "yellow",
}  # fmt: skip
_HISTORY = 5
_MOST_SLOTS = 16
_KEYS = "space: next   d: skip removals   r: run to the end   q: quit"


def styled(event: Event, out: TextIO) -> Text:
    line = Text(as_shown(event_line(event), out), _STYLES.get(event.kind, ""))
    if event.kind == "remove" and event.variable:
        line.stylize(VALUE, 0, line.plain.find(": "))
    return line


class TerminalTrace(TraceReport):
    def __init__(self, out: TextIO, err: TextIO) -> None:
        super().__init__(out, err)
        self._console = open_console(out)
        self._sheets = TerminalReport(out, err)

    def begin(self, model: Model, level: str) -> None:
        self._sheets.begin(model, several=False)

    def event(self, event: Event) -> None:
        self._console.print(styled(event, self._out), soft_wrap=True)
        if event.solution is not None:
            self._sheets.solution(event.solution)

    def ended(self, result: TraceResult) -> None:
        status, _, details = trace_verdict(result).partition(":")
        colour = {"unsat": "red", "unknown": "yellow"}.get(result.status, "green")
        self._console.print(Text.assemble((status.capitalize(), f"bold {colour}"), ":", details))


class SteppedTrace(TerminalTrace):
    """`wait` returns the key that was pressed. `mode` is held for as long as the grid is live."""

    def __init__(
        self, out: TextIO, err: TextIO, wait: Callable[[], str], mode: AbstractContextManager[None]
    ) -> None:
        super().__init__(out, err)
        self._wait, self._mode, self._held = wait, mode, ExitStack()
        self._live = Live(
            console=self._console, auto_refresh=False, redirect_stdout=False, redirect_stderr=False
        )
        self._recent: deque[Event] = deque(maxlen=_HISTORY)
        self._last_solution: Solution | None = None
        self._runs_to = ""
        self._count = 0

    def begin(self, model: Model, level: str) -> None:
        super().begin(model, level)
        self._variables = model.variables
        self._level = level
        self._ranges = {each: each.real for each in model.variables if each.real}
        sizes = {len(members) for members in groups_of(model).values()}
        self._group_size = sizes.pop() if len(sizes) == 1 else 1
        self._replay = Replay(model)
        self._held.enter_context(self._mode)
        self._held.enter_context(self._live)
        self._pause()

    def event(self, event: Event) -> None:
        self._replay.apply(event)
        if event.variable and isinstance(event.values, RealRange):
            self._ranges[event.variable] = event.values
        self._recent.append(event)
        self._count += 1
        self._last_solution = event.solution or self._last_solution
        if self._runs_to != "r" and (self._runs_to != "d" or event.kind != "remove"):
            self._pause()

    def ended(self, result: TraceResult) -> None:
        if self._live.is_started:
            self._live.update(self._screen(""), refresh=True)
        self.close()
        if self._last_solution:
            self._sheets.solution(self._last_solution)
        super().ended(result)

    def close(self) -> None:
        self._held.close()

    def _pause(self) -> None:
        self._live.update(self._screen(_KEYS), refresh=True)
        self._runs_to = self._wait()

    def _screen(self, keys: str) -> Group:
        lines = [styled(each, self._out) for each in self._recent]
        lines = lines or [Text("The domains, as declared.")]
        for line in lines[:-1]:
            line.stylize("dim")
            line.truncate(
                self._console.width,
                overflow="crop" if self._console.options.ascii_only else "ellipsis",
            )
        padding = [Text()] * (_HISTORY - len(lines))
        footer = Text(f"{self._level}, step {self._count:,}   {keys}", "dim")
        return Group(*self._grid(), *padding, *lines, Text(), footer)

    def _grid(self) -> tuple[Table, Text]:
        """As many variables as fit, around the latest change, and a line to say which they are."""
        latest = self._recent[-1] if self._recent else None
        self._console.height = rows = shutil.get_terminal_size().lines
        rows = max(rows - _HISTORY - 6, 1)
        sample = self._variables[:200]
        width = (
            max([self._name(x).cell_len + self._cell(x, None).cell_len for x in sample], default=0)
            + 5
        )
        columns = max(self._console.width // width, 1)
        count, group = len(self._variables), self._group_size
        needed = max(ceil(count / columns), 1)
        whole_groups = ceil(needed / group) * group
        rows = whole_groups if whole_groups <= rows else min(rows, needed)
        changed = [each.variable.index for each in self._recent if each.variable] or [0]
        first = changed[-1] - changed[-1] % (rows * columns)
        page = self._variables[first : first + rows * columns]
        grid = Table.grid(padding=(0, 1))
        for row in range(rows):
            cells = [(self._name(x), self._cell(x, latest), Text(" ")) for x in page[row::rows]]
            grid.add_row(*[part for cell in cells for part in cell])
        which = f"variables {first + 1:,} to {first + len(page):,} of {count:,}"
        return grid, Text(which if len(page) < count else "", "dim")

    def _name(self, variable: Variable) -> Text:
        return Text(as_shown(variable.label, self._out), NAME)

    def _cell(self, variable: Variable, latest: Event | None) -> Text:
        """A slot for each value: `x` where it has just gone, and a dot where it went before."""
        if variable.real:
            ends = self._ranges[variable]
            return Text(f"{with_decimal(ends.min)} to {with_decimal(ends.max)}")
        left = self._replay.domains[variable.index]
        if variable.domain.size > _MOST_SLOTS:
            return listed_values(variable, left, VALUE, 4)
        is_news = latest and latest.variable is variable and isinstance(latest.values, IntSet)
        just_gone = cast("IntSet", latest.values) if latest and is_news else IntSet()
        slots = []
        for value in variable.domain:
            word = as_shown(with_decimal(variable.spell(value)), self._out)
            if value in left:
                slots.append(Text(word, "bold green" if left.size == 1 else ""))
            else:
                sign, style = ("x", "bold reverse red") if value in just_gone else (".", "dim")
                slots.append(Text(sign.center(display_width(word)), style))
        return Text(" ").join(slots)
