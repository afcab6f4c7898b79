"""The names of the search options, kept apart so that listing them loads no solver."""

VAR_ORDERS = ("auto", "input", "first-fail", "wdeg", "smallest", "random")
VALUE_ORDERS = ("auto", "min", "max", "split", "random")
POLYHEDRON_ALGORITHMS = ("auto", "polysa", "hsa", "simplex")
SEARCHES = ("auto", "dfs", "learn")
