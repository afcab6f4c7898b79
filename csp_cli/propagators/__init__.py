"""One constraint a file, compiled. Making a propagator posts it to its store."""
