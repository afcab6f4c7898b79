import io

from hand_built import Terminal

from csp_cli.base.budget import Progress
from csp_cli.report.progress import ProgressLine

FIGURES = {"nodes": 1_234_567, "solutions": 10**5000}


def drawn(stream, seconds):
    line = ProgressLine(stream)
    line.show(Progress("searching", seconds, FIGURES))
    line.erase()
    return stream.getvalue()


def test_long_run_shows_a_line_and_erases_it():
    assert drawn(Terminal(), 0.6) == (
        "\rsearching 0.6 s  nodes 1,234,567  solutions over 10^24\x1b[K\r\x1b[K"
    )


def test_short_run_shows_nothing():
    assert drawn(Terminal(), 0.4) == ""


def test_pipe_gets_nothing():
    assert drawn(io.StringIO(), 9) == ""


def test_dumb_terminal_gets_nothing(monkeypatch):
    monkeypatch.setenv("TERM", "dumb")
    assert drawn(Terminal(), 9) == ""


def test_figures_that_would_wrap_are_left_out(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    assert drawn(Terminal(), 9).startswith("\rsearching 9.0 s  nodes 1,234,567\x1b")
