"""Numbers that know where they came from. Nothing here knows insurance, files or HTML."""
