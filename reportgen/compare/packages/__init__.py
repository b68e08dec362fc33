"""What a comparison is handed over as: a summary, a redline, an amendment, or a table."""
