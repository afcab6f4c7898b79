"""Shows a statement in another language's notation as it is written here.

Imported only on an error, so nothing in this package decides what loads.
"""
