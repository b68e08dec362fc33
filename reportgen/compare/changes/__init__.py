"""What differs between two filings: figures, rates, settings, rows and files."""
