"""The names of the search options, kept apart so that listing them loads no solver."""

VAR_ORDERS = ("auto", "input", "first-fail", "wdeg", "smallest", "random")
VALUE_ORDERS = ("auto", "min", "max", "split", "random")
POLYHEDRON_ALGORITHMS = ("auto", "polysa", "hsa", "simplex")
SEARCHES = ("auto", "dfs", "learn")

TEXTBOOK_SEARCHES = ("textbook", "tree", "min-conflicts")
TEXTBOOK_VAR_ORDERS = ("mrv", "degree", "mrv-degree")
TEXTBOOK_VALUE_ORDERS = ("lcv",)
ALL_SEARCHES = SEARCHES + TEXTBOOK_SEARCHES
ALL_VAR_ORDERS = VAR_ORDERS + TEXTBOOK_VAR_ORDERS
ALL_VALUE_ORDERS = VALUE_ORDERS + TEXTBOOK_VALUE_ORDERS
