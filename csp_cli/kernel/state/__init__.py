"""Domains, and what records their changes."""
