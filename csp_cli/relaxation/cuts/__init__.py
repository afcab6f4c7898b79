"""Cutting planes: rows that every solution keeps, and the point of the LP breaks."""
