"""The Pygments lexer."""

import pytest
from command_line import EXAMPLES
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Error

from csp_cli.report.highlighting import tokens
from csp_cli.report.lexer import CspLexer


def test_pygments_finds_it_by_entry_point():
    assert type(get_lexer_by_name("csp")) is CspLexer
    assert type(get_lexer_for_filename("zebra.csp")) is CspLexer


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.csp")), ids=lambda path: path.stem)
def test_nothing_is_lost_or_in_error(path):
    text = path.read_text(encoding="utf-8")
    assert "".join(piece for _, piece in tokens(text)) == text
    assert all(token is not Error for token, _ in CspLexer().get_tokens(text))


def test_classes_of_token():
    found = tokens('domain index in 1..3  # why\nup: abs(index) #= 2\n"a # b": true')
    assert [each for each in found if each[0]] == [
        ("keyword", "domain"),
        ("keyword", "in"),
        ("number", "1"),
        ("number", "3"),
        ("comment", "# why"),
        ("label", "up"),
        ("function", "abs"),
        ("number", "2"),
        ("label", '"a # b"'),
        ("keyword", "true"),
    ]
