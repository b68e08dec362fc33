"""A triangle, in any of the forms that its table may have."""
