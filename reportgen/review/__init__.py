"""The review page: a filing, or a comparison, as one HTML file. It knows no particular exhibit."""
