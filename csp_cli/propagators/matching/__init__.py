"""Distinct and counted values."""
