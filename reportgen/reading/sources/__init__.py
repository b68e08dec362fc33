"""Sources: a table taken from a file as it is kept, with its own names and other rows mixed in."""
