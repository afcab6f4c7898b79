"""From the expressions of a Model to a flat model."""
