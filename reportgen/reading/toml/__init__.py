"""TOML as text: why it cannot be parsed, and how to change a value in it."""
