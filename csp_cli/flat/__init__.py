"""The flat model: the whole problem as typed arrays, between the Model and the kernel."""

import csp_cli.flat._compiled  # noqa: F401
