"""Compiles the Cython modules, and describes them to mypy. It is not installed."""
