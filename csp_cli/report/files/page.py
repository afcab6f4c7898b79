"""A solution as one HTML page, which needs nothing else and runs no script."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from html import escape
from importlib.resources import files

from csp_cli.model.misses import as_decimal
from csp_cli.model.model import Model, Wish
from csp_cli.model.results import SolveResult
from csp_cli.report.charts import charts_of
from csp_cli.report.files import drawings
from csp_cli.report.files.tables import Table, colours_of, singles_in, summary_of, tables_of
from csp_cli.report.shown import Cell
from csp_cli.report.text import display_width
from csp_cli.report.wishes import by_label, instance, weight_of

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"
# A grid of more letters across than this is printed on its side.
_LETTERS_OF_AN_UPRIGHT_PAGE = 90


def check(model: Model) -> None:
    """Any solution can be a page."""


def contents(model: Model, result: SolveResult) -> str:
    assignment = result.last_assignment or ()
    summary, tables = summary_of(model, result, assignment), list(tables_of(model, assignment))
    charts = charts_of(model, assignment)
    figures = [(name, _text(value)) for name, value in summary.figures]
    singles = [(each.variable.label, each.text) for each in singles_in(model, assignment)]
    sections = [("Schedule", drawings.gantt(charts))] if charts.lanes else []
    sections += [(title, _stops(stops)) for title, stops in charts.tours]
    sections += [(each.title, drawings.rectangles(each)) for each in charts.packings]
    sections += [(each.title, _table(each)) for each in tables]
    sections += [
        ("Broken wishes", _wishes(summary.broken)),
        ("Search", drawings.course(result.history)),
    ]
    is_wide = charts.lanes or any(_letters(each) > _LETTERS_OF_AN_UPRIGHT_PAGE for each in tables)
    style = (files(__package__) / "page.css").read_text(encoding="utf-8")
    style += "@page { size: landscape; }\n" * bool(is_wide)
    body = [
        f"<section><h2>{escape(title)}</h2>{html}</section>" for title, html in sections if html
    ]
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(summary.title)}</title>\n<style>\n{style}</style>\n</head>\n<body>",
            f"<header><h1>{escape(summary.title)}</h1>",
            f"{_figures([('Status', summary.status), *figures, *singles])}</header>\n<main>",
            *body,
            "</main>\n</body>\n</html>\n",
        ]
    )


def _text(value: Cell) -> str:
    return as_decimal(value) if isinstance(value, int | Fraction) else str(value)


def _figures(pairs: Sequence[tuple[str, str]]) -> str:
    entries = [f"<div><dt>{escape(name)}</dt><dd>{escape(text)}</dd></div>" for name, text in pairs]
    return f"<dl>{''.join(entries)}</dl>"


def _stops(stops: Sequence[str]) -> str:
    return '<ol class="tour">' + "".join([f"<li>{escape(each)}</li>" for each in stops]) + "</ol>"


def _table(table: Table) -> str:
    indices, items = table.rows[0]
    kinds = ["label"] * len(indices) + [
        "name" if each.variable.enumeration else "" for each in items
    ]
    letters = _letters(table)
    space = "<br>" if table.is_grid and letters > _LETTERS_OF_AN_UPRIGHT_PAGE else " "
    header = [
        f'<th scope="col" class="{kind}">{escape(str(each)).replace(" ", space, 1)}</th>'
        for each, kind in zip(table.header, kinds, strict=True)
    ]
    opening = f'<table class="{"grid" * table.is_grid}" style="--letters: {letters}">'
    rows = "\n".join(_rows(table))
    head = f"<thead><tr>{''.join(header)}</tr></thead>"
    return f'<div class="scroller">{opening}{head}\n<tbody>{rows}</tbody></table></div>'


def _rows(table: Table) -> Iterator[str]:
    colours = colours_of(table.rows[0][1][0].variable) if table.is_grid else {}
    for indices, items in table.rows:
        cells = [f'<th scope="row" class="label">{escape(str(each))}</th>' for each in indices]
        for item in items:
            colour = colours.get(item.value)
            look = (
                f' class="coloured" style="background: {colour}"'
                if colour
                else ' class="name"' * isinstance(item.value, str)
            )
            cells.append(f"<td{look}>{escape(item.text)}</td>")
        yield f"<tr>{''.join(cells)}</tr>"


def _letters(table: Table) -> int:
    """Across it, if each heading is folded between words."""
    rows = [[*map(str, indices), *[each.text for each in items]] for indices, items in table.rows]
    rows.append([max(str(each).split() or [""], key=len) for each in table.header])
    return sum([max(map(display_width, column)) + 1 for column in zip(*rows, strict=True)])


def _wishes(broken: Sequence[Wish]) -> str:
    rows = []
    for label, wishes in by_label(broken).items():
        total = f"<td>{as_decimal(weight_of(wishes))}</td>"
        rows.append(f'<tr class="total"><th class="label">{escape(label)}</th>{total}</tr>')
        for each in wishes:
            name, weight = escape(instance(each)), as_decimal(each.weight)
            rows.append(f'<tr><td class="name">{name}</td><td>{weight}</td></tr>')
    heading = '<thead><tr><th class="label">wish</th><th>weight</th></tr></thead>'
    return f'<table class="wishes">{heading}<tbody>{"".join(rows)}</tbody></table>' if rows else ""
