"""One global constraint a file."""
