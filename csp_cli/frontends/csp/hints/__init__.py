"""Words the errors, and shows a statement in another notation as it is written here.

Imported only on an error, so nothing in this package decides what loads.
"""
