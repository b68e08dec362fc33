"""Speed, measured as ratios to LibreOffice in one run. `make benchmark` runs it."""
