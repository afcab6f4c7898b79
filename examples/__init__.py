"""The example models, shipped as package data."""
