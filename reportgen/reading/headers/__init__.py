"""The columns that an exhibit declares, and the header that names them in a file."""
