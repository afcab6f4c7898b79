"""Why a model has no solution, or why a fact holds."""
