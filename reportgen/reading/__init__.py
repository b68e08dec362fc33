"""TOML, CSV and workbooks to checked values that remember their place. Nothing here calculates."""
