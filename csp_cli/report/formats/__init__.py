"""The formats for files and pipes."""
