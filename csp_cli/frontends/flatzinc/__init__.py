"""FlatZinc to Model."""

import csp_cli.frontends.flatzinc._compiled  # noqa: F401
