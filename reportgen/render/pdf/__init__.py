"""Binds typeset pages into PDF/A files."""
