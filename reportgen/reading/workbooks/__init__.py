"""Workbooks of each kind, as grids of text.

python-calamine reads all of these kinds, but gives an error cell or a formula with no result as a
blank, and does not say that a number is shown as a percentage. Each would be a silent misreading.
"""
