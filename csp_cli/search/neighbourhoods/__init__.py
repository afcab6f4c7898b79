"""Large-neighbourhood search: most of the best solution is kept, and the rest is solved again."""
