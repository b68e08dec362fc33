"""The release, and the version of the folders that it reads and writes."""

from enum import IntEnum

__version__ = "1.1.0"

FORMAT = 1


class Release(IntEnum):
    """Whose rules a folder's inputs are read by: a built folder's, by those that built it."""

    V1_0 = 0
    V1_1 = 1
    CURRENT = 2
