"""The readers: each turns a file into a Model, or into values for one."""
