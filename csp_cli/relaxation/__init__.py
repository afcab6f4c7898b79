"""A linear relaxation of the flat model. Floats choose multipliers, and integers reason."""

import csp_cli.relaxation._compiled  # noqa: F401
