"""Finite domains for the variables that FlatZinc declares with no bounds."""
