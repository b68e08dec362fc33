"""Charts: what each shows, and its drawing as SVG."""
