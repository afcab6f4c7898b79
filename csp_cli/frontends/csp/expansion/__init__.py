"""Syntax tree -> Model: resolves the names, and runs each loop."""
