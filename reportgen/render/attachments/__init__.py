"""PDFs that were made elsewhere, as a viewer shows them."""
