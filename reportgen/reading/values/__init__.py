"""One number, date or link: its text, its unit, and why it may be wrong."""
