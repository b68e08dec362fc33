"""A whole filing: its folder read, its exhibits written, and every link followed."""
