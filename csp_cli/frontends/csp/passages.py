"""The text of a model as one file, cut where its domains can be replaced."""

from collections.abc import Iterator, Mapping, Sequence

from csp_cli.base.text import Text
from csp_cli.frontends.csp.data_files import DataFiles
from csp_cli.frontends.csp.syntax.tree import VARIABLE_KINDS, Node
from csp_cli.model.model import Passage


def passages_of(
    files: Sequence[tuple[Text, Sequence[Node]]],
    defines: Mapping[str, Node],
    data: DataFiles,
    has_names: bool,
) -> Iterator[Passage]:
    """Each file, given with its statements, after a blank line and with `defines` written in."""
    declared: set[str] = set()
    for number, (text, statements) in enumerate(files):
        if number:
            yield Passage("\n")
        position = 0
        for statement in statements:
            if statement.kind in VARIABLE_KINDS:
                names = dict.fromkeys([each.word for each in statement.children[:-1]])
                new_names = tuple([name for name in names if name not in declared])
                declared.update(new_names)
                must_stay = has_names or statement.kind == "bool"
                cut, passage = statement, Passage(statement.written, new_names, must_stay)
            elif statement.kind == "data":
                cut, passage = statement, Passage(data.restated(statement))
            elif statement.kind == "let" and statement.children[0].word in defines:
                name, cut = statement.children
                passage = Passage(defines[name.word].written)
            else:
                continue
            yield Passage(text.characters[position : cut.start])
            yield passage
            position = cut.end
        yield Passage(text.characters[position:].rstrip() + "\n")
