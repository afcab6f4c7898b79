"""Finding one solution, all of them, their number, or the best."""

import csp_cli.search._compiled  # noqa: F401
