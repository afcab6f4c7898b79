"""FlatZinc to Model, and the library that MiniZinc compiles with."""
