"""TOML, CSV and xlsx to checked values that remember their place. Nothing here calculates."""
