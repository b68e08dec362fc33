"""Edits an xlsx or xlsm file as Excel would, and copies every part that need not change."""
