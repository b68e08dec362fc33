"""A built folder: what goes in it, and how it is put in place without losing the last one."""
