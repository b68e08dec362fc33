"""Finds each table of a folder, and reads and checks its rows."""
