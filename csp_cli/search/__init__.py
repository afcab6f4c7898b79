"""Backtracking search: one solution, all of them, their number, or the best."""
