"""Quantities: whatever has a name and a value for each field. Formulas are written in them.

catalogue       finds each name's family, and evaluates formulas and conditions
built_in        the families that quadlearn brings
file_columns    the other columns of a user's file
functions       a user's Python
"""
