"""Text -> syntax tree, as grammars/csp.lark defines it."""
