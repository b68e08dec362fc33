"""A filing's files, as bytes and as text."""
