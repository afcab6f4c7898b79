"""Holds the present code to what each release offered. See README.md."""
