"""A puzzle's answer as it reads best: a row for each value, and a column for each group."""

from rich.table import Table
from rich.text import Text

from csp_cli.model.expressions import AllDifferent, Variable
from csp_cli.model.model import Model, Solution
from csp_cli.report.terminal.console import NAME, VALUE, framed_table
from csp_cli.report.text import printable

_MOST_VALUES = 50

Groups = dict[str, list[Variable]]


def groups_of(model: Model) -> Groups:
    """The labelled alldifferents over shown single variables, if they all share one domain.

    One group alone counts only if it uses every value.
    """
    scalars = {each.variables[0] for each in model.shown if each.variables and not each.ranges}
    groups: Groups = {}
    for condition, origin, *_ in model.constraints if scalars else ():
        if type(condition) is AllDifferent and origin.label and not origin.binders:
            members = [
                each for each in condition.terms if type(each) is Variable and each in scalars
            ]
            if len(members) == len(condition.terms) > 1 and origin.label not in groups:
                groups[origin.label] = members
    kinds = {(x.domain, x.enumeration) for members in groups.values() for x in members}
    if len(kinds) != 1:
        return {}
    [(domain, _)] = kinds
    is_full = all(len(members) == domain.size for members in groups.values())
    return groups if domain.size <= _MOST_VALUES and (len(groups) > 1 or is_full) else {}


def by_value_table(groups: Groups, solution: Solution) -> Table:
    table = framed_table(["", *[Text(printable(label), NAME) for label in groups]])
    table.columns[0].justify = "right"
    first = next(iter(groups.values()))[0]
    holders = [{solution[x.name]: x.name for x in members} for members in groups.values()]
    for value in first.domain:
        names = [Text(each.get(first.spell(value), "")) for each in holders]
        table.add_row(Text(first.word(value), VALUE), *names)
    return table
