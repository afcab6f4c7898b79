"""The grammar, and the cache of its parse tables."""

import logging
import sys

import lark
import pytest
from lark.parsers.lalr_parser_state import ParseConf, ParserState

from csp_cli.frontends.csp.syntax.grammar import grammar
from csp_cli.frontends.csp.syntax.table_cache import Tables, cached_tables

TINY = 'start: "a"'


def test_the_grammar_has_no_conflicts(caplog):
    with caplog.at_level(logging.DEBUG, logger="lark"):
        lark.Lark(grammar().definition, parser="lalr", start=["model", "definition"], debug=True)
    assert "conflict" not in caplog.text


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    return tmp_path / "csp-cli"


def was_built(definition=TINY):
    builds = []

    def build():
        builds.append(lark.Lark(definition, parser="lalr").parser.parser.parser)
        return Tables(builds[0].parse_table, builds[0].callbacks, {})

    tables = cached_tables(definition, build)
    state = ParserState(ParseConf(tables.parse_table, tables.callbacks, "start"), None)
    state.feed_token(lark.Token("A", "a"))
    assert state.feed_token(lark.Token("$END", ""), is_end=True).data == "start"
    return bool(builds)


def test_tables_are_built_once_for_each_grammar(cache):
    assert [was_built(), was_built(), was_built(TINY + "+")] == [True, False, True]
    assert len(list(cache.iterdir())) == 2


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-9] + b"x" + data[-8:]])
def test_a_damaged_cache_is_replaced(cache, damage):
    was_built()
    (path,) = cache.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert [was_built(), was_built()] == [True, False]


def test_a_cache_that_cannot_be_made_is_done_without(cache):
    cache.write_text("in the way")
    assert [was_built(), was_built()] == [True, True]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")
def test_a_cache_that_others_can_write_is_not_trusted(cache):
    was_built()
    cache.chmod(0o777)
    assert was_built()
