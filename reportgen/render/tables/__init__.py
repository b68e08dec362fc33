"""Tables: filled by a template, measured, and written as HTML."""
