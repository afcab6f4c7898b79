"""A constraint solver for models in plain text."""
