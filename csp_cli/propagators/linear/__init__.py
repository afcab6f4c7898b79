"""Linear rows."""
