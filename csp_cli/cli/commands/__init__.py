"""One Click command a file. Each returns its exit status."""
