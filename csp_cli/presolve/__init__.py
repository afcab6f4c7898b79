"""Passes that simplify a flat model before it is searched. docs/presolve.md describes them."""

import csp_cli.presolve._compiled  # noqa: F401
from csp_cli.presolve.loop import presolve
from csp_cli.presolve.passes import Keeps

__all__ = ["Keeps", "presolve"]
