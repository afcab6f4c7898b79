"""The functions that the package offers. Each loads its part of the solver when first called."""
