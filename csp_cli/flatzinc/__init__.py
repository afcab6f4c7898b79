"""The solver configuration, and the library that MiniZinc compiles with.

A configuration that a user has installed names `mznlib` by its path, so that must not move.
"""
