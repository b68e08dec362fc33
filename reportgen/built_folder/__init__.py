"""What a built folder is: its files, its manifest, and what each release kept in them."""
