"""Plain immutable data, and the evaluator that gives it meaning."""
