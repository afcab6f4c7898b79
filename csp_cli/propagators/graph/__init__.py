"""Paths and cycles."""
