"""Figures to pages: templates, tables, charts, typesetting and binding. Nothing here calculates."""
