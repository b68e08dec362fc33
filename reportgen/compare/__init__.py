"""What changed between two filings, and why. Nothing here knows a particular exhibit."""
