"""The searches of an AI course, exactly as a student would run them by hand.

They test the model's own conditions on tuples, one at a time, since that is what they count.
"""
