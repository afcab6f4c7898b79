"""Local search, for a first solution of a model that is large and loose."""
