"""One module or package for each exhibit: the inputs that it reads, and its arithmetic."""
