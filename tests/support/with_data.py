"""Models whose data is given in memory."""

import csp_cli
from csp_cli import Source

STAFF = "name,wage,senior,team,limit\nAnn,12.50,yes,a,2\nBo Li,11,no,B,\nZoë,15,x,A,1\n"
YEARS = "name,years\nZoë,5\nAnn,1\n Bo  Li ,3\n"


def load_with(text, **tables):
    """Each table is the contents of a CSV file, or a Source."""
    data = {
        name: each if isinstance(each, Source) else Source(f"{name}.csv", each)
        for name, each in tables.items()
    }
    return csp_cli.load(Source("m.csp", text), data=data, names=True)


def value_of(term, declarations, **tables):
    model = load_with(f"{declarations}\nlet it = {term}\nshow it", **tables)
    return csp_cli.solve(model).solutions[0]["it"]
