"""The grammar, shipped as package data."""
