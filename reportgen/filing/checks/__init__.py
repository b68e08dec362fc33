"""What is asked of a whole filing once its figures have values, and the answers to warnings."""
