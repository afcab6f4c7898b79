"""Interchangeable rows, columns and values: found on a graph, and put in order."""
