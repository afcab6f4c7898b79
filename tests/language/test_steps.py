"""The two short cuts of the reader, against what they stand in for."""

from pathlib import Path
from random import Random

import lark
import pytest

from csp_cli import Budget, ModelError, Source
from csp_cli.base.text import Text
from csp_cli.frontends.csp.syntax.grammar import grammar
from csp_cli.frontends.csp.syntax.scanner import Scanner
from csp_cli.frontends.csp.syntax.steps import parsed
from csp_cli.frontends.csp.syntax.tree import Token

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*.csp"))
PIECES = [*"x1e_é.<>=-!*()[], \n", "<-", "->", "..", "12", "in"]


def by_lark_alone(state, tokens, last):
    for token in tokens:
        state.feed_token(token)
    return state.feed_token(last, is_end=True)


def outcome(parse, characters):
    def shape(node):
        return node.kind, node.word, node.start, node.end, list(map(shape, node.children))

    try:
        text = Text(Source("m.csp", characters))
        state = grammar().new_parser("model")
        return list(map(shape, parse(state, Scanner(text, Budget()), Token("$END", text, 0, 0))))
    except lark.UnexpectedToken as error:
        return error.token.start, sorted(error.expected)
    except ModelError as error:
        return str(error)


@pytest.mark.parametrize("path", CASES[::4], ids=lambda path: path.stem)
def test_repeated_steps_give_what_lark_gives(path):
    rng, text = Random(path.stem), path.read_text(encoding="utf-8")[:2000] + "\n"
    for _ in range(5):
        cut = rng.randrange(len(text))
        twice = text + text[:cut] + text[cut + rng.randint(0, 2) :]
        assert outcome(parsed, twice) == outcome(by_lark_alone, twice)


def test_tokens_end_where_the_grammars_pattern_ends_them():
    rng, compared = Random(0), 0
    for _ in range(3000):
        characters = "(" * 12 + "".join(rng.choices(PIECES, k=10))
        try:
            tokens = list(Scanner(Text(Source("m.csp", characters)), Budget()))
        except ModelError:
            continue
        for token in tokens[12:]:
            if token.type not in ("END", "INTEGER_LIST"):
                assert grammar().next_token.match(characters, token.start).end() == token.end
                compared += 1
    assert compared > 10_000
