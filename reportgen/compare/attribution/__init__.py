"""Why a figure moved, cause by cause."""
