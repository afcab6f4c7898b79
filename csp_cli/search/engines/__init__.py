"""Searches that the driver can run, pause and resume."""
