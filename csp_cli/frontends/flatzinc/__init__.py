"""FlatZinc to Model."""
