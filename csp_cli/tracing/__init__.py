"""A run of the kernel, told step by step."""
