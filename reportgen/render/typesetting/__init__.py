"""Lays sheets out as numbered PDF pages, with WeasyPrint."""
