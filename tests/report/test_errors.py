import io

import pytest
from hand_built import Terminal, unstyled

from csp_cli.base.errors import Location
from csp_cli.report.errors import write_error
from csp_cli.report.text import display_width


def written(location, message="wrong", hint=None, kind=io.StringIO):
    stream = kind()
    write_error(stream, message, location, hint)
    return stream.getvalue()


def test_layout():
    assert written(Location("m.csp", 4, 7, "red < gren"), "unknown name", "try 'green'") == (
        "m.csp:4:7: error: unknown name\n  red < gren\n        ^\nhint: try 'green'\n"
    )


def test_error_without_a_place():
    assert written(None) == "csp: error: wrong\n"


@pytest.mark.parametrize("after", ["", " + y" * 10_000], ids=["last", "early"])
@pytest.mark.parametrize(
    "before",
    ["", "\t\tx\t", "変数 = ", "e\u0301 ", "\x1b[31m", "x + " * 10_000, "数" * 500, "\t" * 500],
    ids=range(8),
)
def test_caret_is_under_its_character(before, after):
    _, line, caret = written(Location("m", 1, len(before) + 1, f"{before}?{after}")).splitlines()
    assert display_width(line.partition("?")[0]) == caret.index("^")
    assert "?" in line
    assert line.isprintable()
    assert display_width(line) <= 80


def test_caret_past_the_end_of_the_line():
    assert written(Location("m", 1, 4, "x <")).endswith("  x <\n     ^\n")


def test_widths():
    assert [display_width(text) for text in ("ab", "変数", "e\u0301")] == [2, 4, 1]


def test_terminal_gets_the_same_text_in_colour():
    location = Location("[red]\x1b]0;m\a\udcff.csp", 1, 1, "[/b] :smile:")
    coloured = written(location, "[/x]", "[link=a]", kind=Terminal)
    assert "\x1b[" in coloured
    assert unstyled(coloured) == written(location, "[/x]", "[link=a]")
    assert unstyled(coloured).replace("\n", "").isprintable()
