"""A model as a problem in the kernel, for filtering or for search."""
