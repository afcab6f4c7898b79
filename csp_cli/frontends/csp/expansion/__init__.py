"""Syntax tree -> Model: resolves the names, and runs each loop."""

import csp_cli.frontends.csp.expansion._compiled  # noqa: F401
