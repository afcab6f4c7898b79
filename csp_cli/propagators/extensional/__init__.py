"""Relations that are given by their tuples."""
