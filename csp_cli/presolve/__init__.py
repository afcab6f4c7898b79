"""Passes that simplify a flat model before it is searched. docs/presolve.md describes them."""

from csp_cli.presolve.loop import presolve
from csp_cli.presolve.passes import Keeps

__all__ = ["Keeps", "presolve"]
