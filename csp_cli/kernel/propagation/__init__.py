"""Propagators and clauses, run to a fixed point."""
