"""Linear rows and disequations over the reals: POLYSA, HSA and an exact simplex.

Only exact arithmetic answers. Whatever works in floating point merely says where to look.
"""
