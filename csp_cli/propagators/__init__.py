"""One constraint a file, compiled. Making a propagator posts it to its store."""

import csp_cli.propagators._compiled  # noqa: F401
