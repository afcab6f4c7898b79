"""A trace a step at a time, forwards or back, beside the domains."""

import shutil
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from math import ceil
from typing import TextIO

from rich.console import Group, RenderableType
from rich.live import Live
from rich.table import Table
from rich.text import Text

from csp_cli.base.intset import IntSet
from csp_cli.model.events import Event, Replay
from csp_cli.model.expressions import RealRange, Variable
from csp_cli.model.model import Model
from csp_cli.report.boards import board_of
from csp_cli.report.terminal.boards import board_lines
from csp_cli.report.terminal.console import VALUE
from csp_cli.report.terminal.domains import listed_values
from csp_cli.report.terminal.slots import Moment
from csp_cli.report.terminal.trace import TerminalTrace, styled
from csp_cli.report.wording import with_decimal

_FEWEST_LINES_OF_TEXT, _MOST_LINES_OF_TEXT = 2, 7
_MOST_SLOTS = 16
_KEYS = "space: next  b: back  d: skip  r: run  q: quit"
_SKIPPED = ("remove", "arc", "queue", "conflict")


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
        self._events: list[Event] = []
        self._step = 0  # how many of the events the screen shows the outcome of
        self._key = ""
        self._latest_variable: Variable | None = None

    def begin(self, model: Model, level: str) -> None:
        super().begin(model, level)
        self._model, self._level, self._board = model, level, board_of(model)
        self._go_back_to(0)
        self._held.enter_context(self._mode)
        self._held.enter_context(self._live)
        self._play()

    def event(self, event: Event) -> None:
        self._events.append(event)
        self._advance()
        self._play()

    def conclude(self, verdict: str) -> None:
        if self._live.is_started:
            self._live.update(self._screen(""), refresh=True)
        self.close()
        solutions = [each.solution for each in self._events if each.solution]
        if solutions:
            self._sheets.solution(solutions[-1])
        super().conclude(verdict)

    def close(self) -> None:
        self._held.close()

    def _play(self) -> None:
        """Follow the keys until they ask for an event that has not happened yet."""
        while True:
            is_skipped = self._key == "d" and self._events[self._step - 1].kind in _SKIPPED
            if self._key != "r" and not is_skipped:
                self._live.update(self._screen(_KEYS), refresh=True)
                self._key = self._wait()
            if self._key == "back":
                self._go_back_to(max(self._step - 1, 0))
            elif self._step < len(self._events):
                self._advance()
            else:
                return

    def _advance(self) -> None:
        event = self._events[self._step]
        self._step += 1
        self._replay.apply(event)
        if event.variable and isinstance(event.values, RealRange):
            self._ranges[event.variable] = event.values
        self._latest_variable = event.variable or self._latest_variable

    def _go_back_to(self, step: int) -> None:
        self._replay, self._step = Replay(self._model), 0
        self._ranges = {each: each.real for each in self._model.variables if each.real}
        self._latest_variable = None
        for _ in range(step):
            self._advance()

    def _screen(self, keys: str) -> Group:
        width, height = self._console.size = shutil.get_terminal_size()
        moment = Moment(self._out, self._replay.domains)
        if self._step:
            event = self._events[self._step - 1]
            lost = event.values if isinstance(event.values, IntSet) else IntSet()
            moment = moment._replace(active=event.variable, lost=lost)
        room = height - 1 - _FEWEST_LINES_OF_TEXT
        domains: list[RenderableType]
        if lines := self._board and board_lines(self._board, moment, width, room):
            domains, room = [*lines], height - 1 - len(lines)
        else:
            domains = self._columns(moment, max(height - 2 - _MOST_LINES_OF_TEXT, 1))
            room = _MOST_LINES_OF_TEXT
        footer = Text(
            f"step {self._step:,}   {keys}   {self._level}", "dim", no_wrap=True, overflow="crop"
        )
        return Group(*domains, *self._story(min(room, _MOST_LINES_OF_TEXT)), footer)

    def _story(self, room: int) -> list[Text]:
        """The last event in full if it fits, under a line for each of those before it."""
        console, first = self._console, self._step - max(room - 2, 2)
        recent = [styled(x, self._out) for x in self._events[max(first, 0) : self._step]]
        *earlier, last = recent or [Text("The domains, as declared.")]
        for line in earlier:
            line.stylize("dim")
            line.truncate(
                console.width, overflow="crop" if console.options.ascii_only else "ellipsis"
            )
        lines = [*earlier, *last.wrap(console, console.width)[:room]]
        lines = lines[-room:]
        return [Text()] * (room - len(lines)) + lines

    def _columns(self, moment: Moment, most_rows: int) -> list[RenderableType]:
        """As many variables as fit, around the latest change, and a line to say which they are."""
        variables = self._model.variables
        widths = [moment.name(x).cell_len + self._cell(x, moment).cell_len for x in variables[:200]]
        columns = max(self._console.width // (max(widths, default=0) + 5), 1)
        rows = min(most_rows, max(ceil(len(variables) / columns), 1))
        latest = self._latest_variable.index if self._latest_variable else 0
        first = latest - latest % (rows * columns)
        page = variables[first : first + rows * columns]
        grid = Table.grid(padding=(0, 1))
        for row in range(rows):
            cells = [(moment.name(x), self._cell(x, moment), Text(" ")) for x in page[row::rows]]
            grid.add_row(*[part for cell in cells for part in cell])
        which = f"variables {first + 1:,} to {first + len(page):,} of {len(variables):,}"
        return [grid, Text(which if len(page) < len(variables) else "", "dim")]

    def _cell(self, variable: Variable, moment: Moment) -> Text:
        if variable.real:
            ends = self._ranges[variable]
            return Text(f"{with_decimal(ends.min)} to {with_decimal(ends.max)}")
        if variable.domain.size > _MOST_SLOTS:
            return listed_values(variable, moment.domains[variable.index], VALUE, 4)
        return moment.slots(variable)
