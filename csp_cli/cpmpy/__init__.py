"""csp as a solver for CPMpy: `CPM_csp(model).solve()`, or `register()` and then solver="csp"."""

from csp_cli.cpmpy.solver import CPM_csp, register

__all__ = ["CPM_csp", "register"]
