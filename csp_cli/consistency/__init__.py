"""The consistency levels that `csp filter` offers."""

import csp_cli.consistency._compiled  # noqa: F401
