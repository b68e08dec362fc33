"""The sections of filing.toml, as checked settings."""
