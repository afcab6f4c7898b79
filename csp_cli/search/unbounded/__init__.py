"""Verdicts on a model whose box has assumed ends, given only where they hold beyond the box."""
