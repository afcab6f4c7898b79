"""What the driver searches: the integers, or integers beside reals."""
