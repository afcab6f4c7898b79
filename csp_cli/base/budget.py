"""How a long run is watched and stopped."""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from math import inf
from time import monotonic
from typing import Literal, NamedTuple

StopCause = Literal["time limit", "interrupt", "lost work"]

_SECONDS_BETWEEN_REPORTS = 0.1
_WORK_TO_REPORTING = 20


class Stopped(Exception):
    """The budget ran out. A function with a result catches it; `load` lets it through."""

    def __init__(self, cause: StopCause) -> None:
        super().__init__(cause)
        self.cause: StopCause = cause


class Progress(NamedTuple):
    """What a run is doing, with running figures such as {"nodes": 1200}."""

    phase: str
    seconds: float
    figures: Mapping[str, object]


class Budget:
    """A clock and a stop switch, shared by the phases of one run. Time counts from creation."""

    def __init__(
        self,
        time_limit: float | None = None,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self._started = monotonic()
        self._time_limit = time_limit
        self._on_progress = on_progress
        self._next_report = _SECONDS_BETWEEN_REPORTS
        self._interrupted = False
        self._suspended = False
        self._phase = "starting"
        self._figures: Callable[[], Mapping[str, object]] = dict

    @property
    def seconds(self) -> float:
        return monotonic() - self._started

    def enter(self, phase: str, figures: Callable[[], Mapping[str, object]] = dict) -> None:
        """Name the work now under way, for progress reports."""
        self._phase = phase
        self._figures = figures

    @contextmanager
    def keeping_phase(self) -> Iterator[None]:
        """For a part of some work that would name itself."""
        phase, figures = self._phase, self._figures
        yield
        self.enter(phase, figures)

    @contextmanager
    def within(self, seconds: float | None) -> Iterator[None]:
        """Give a block no more than so long."""
        limit = self._time_limit
        if seconds is not None:
            self._time_limit = min(self.seconds + seconds, inf if limit is None else limit)
        try:
            yield
        finally:
            self._time_limit = limit

    def restart(self) -> None:
        """Begin again, with the whole time limit and no interrupt."""
        self._started = monotonic()
        self._next_report = _SECONDS_BETWEEN_REPORTS
        self._interrupted = False

    @contextmanager
    def suspended(self) -> Iterator[None]:
        """Let nothing stop the work of a block."""
        self._suspended = True
        try:
            yield
        finally:
            self._suspended = False

    @contextmanager
    def building(self, collecting: bool = False) -> Iterator[None]:
        """For work that is thrown away if it is stopped, and so may be stopped between checks.

        It makes no garbage, unless it says that it needs `collecting`.
        """
        with nullcontext() if collecting else without_collection():
            yield

    def interrupt(self) -> None:
        """Stop at the next check. Safe to call from a signal handler or another thread."""
        self._interrupted = True

    def check(self) -> None:
        """Raise Stopped if the run must end. Every long loop calls this."""
        if self._suspended:
            return
        if self._interrupted:
            raise Stopped("interrupt")
        seconds = self.seconds
        if self._time_limit is not None and seconds >= self._time_limit:
            raise Stopped("time limit")
        if self._on_progress and seconds >= self._next_report:
            self._next_report = seconds + _SECONDS_BETWEEN_REPORTS
            figures = self._figures()
            # Those of a model with thousands of parts are slow to gather.
            self._next_report += _WORK_TO_REPORTING * (self.seconds - seconds)
            self._on_progress(Progress(self._phase, seconds, figures))


@contextmanager
def without_collection() -> Iterator[None]:
    """For building a model: the collector would keep walking millions of objects, none garbage."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()
