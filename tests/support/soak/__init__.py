"""Seeded random models, by the hundred thousand, against brute force and other solvers."""
