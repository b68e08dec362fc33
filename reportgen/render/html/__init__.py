"""Fills each sheet's template with its figures, captions and prose."""
