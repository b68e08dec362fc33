"""The release, and the version of the folders that it reads and writes."""

__version__ = "1.1.0"

FORMAT = 1
