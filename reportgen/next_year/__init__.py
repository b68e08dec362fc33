"""A filing's files, moved on one year. What moves is declared beside each setting and table."""
