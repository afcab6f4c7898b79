"""Names and data. This is loaded only for a model that has a `data` statement or a quoted name.

In such a model a member of an enum, or a row of a table, is a `Named` term that knows its set of
names. A cell and a quoted text stay as they are until a place needs a number, a condition or a
member of some set. So nothing is joined by position where it has a name.
"""
