"""The fewest constraints to give up, so that the rest have a solution."""
