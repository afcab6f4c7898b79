"""Text -> syntax tree, as grammars/csp.lark defines it."""

import csp_cli.frontends.csp.syntax._compiled  # noqa: F401
