"""From the expressions of a Model to a flat model."""

import csp_cli.flattening._compiled  # noqa: F401
