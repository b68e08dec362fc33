"""Markdown with live figures in it."""
