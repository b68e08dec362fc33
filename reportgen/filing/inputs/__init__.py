"""All that a filing is calculated from: its list of exhibits, their inputs, and earlier filings."""
